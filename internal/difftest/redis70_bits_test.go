package difftest

// Redis 7.0.15 and 7.2 agree on bitmaps and HyperLogLogs.
func bitsIn70() []difference { return nil }
