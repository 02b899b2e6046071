package difftest

func hashFamily() family { return family{name: "hash"} }
