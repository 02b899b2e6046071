package difftest

func streamsIn70() []difference { return nil }
