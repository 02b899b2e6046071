package difftest

func listFamily() family { return family{name: "list"} }
