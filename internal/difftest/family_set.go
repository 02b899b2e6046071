package difftest

func setFamily() family { return family{name: "set"} }
