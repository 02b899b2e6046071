package difftest

func bitmapFamily() family { return family{name: "bitmap"} }
