package difftest

func hyperloglogFamily() family { return family{name: "hyperloglog"} }
