package difftest

func listsIn70() []difference {
	return []difference{
		// 7.0 takes a timeout that overflows for a negative one.
		{
			commands:  []string{"BLPOP", "BRPOP", "BLMPOP", "BLMOVE", "BRPOPLPUSH"},
			normalize: respell("ERR timeout is out of range", "ERR timeout is negative"),
		},
	}
}
