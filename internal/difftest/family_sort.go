package difftest

func sortFamily() family { return family{name: "sort"} }
