package difftest

func zsetFamily() family { return family{name: "zset"} }
