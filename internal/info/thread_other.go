//go:build !linux

package info

// readThreadTime gives no reading, so that wall time stands in for CPU time.
func readThreadTime() threadTime { return threadTime{} }
