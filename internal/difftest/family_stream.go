package difftest

func streamFamily() family { return family{name: "stream"} }
