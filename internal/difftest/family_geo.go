package difftest

func geoFamily() family { return family{name: "geo"} }
