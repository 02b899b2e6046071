package difftest

func listsIn70() []difference { return nil }
