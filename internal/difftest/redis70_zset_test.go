package difftest

func sortedSetsIn70() []difference { return nil }
