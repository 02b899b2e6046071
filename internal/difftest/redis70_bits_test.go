package difftest

func bitsIn70() []difference { return nil }
