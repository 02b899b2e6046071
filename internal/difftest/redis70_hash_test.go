package difftest

func hashesIn70() []difference { return nil }
