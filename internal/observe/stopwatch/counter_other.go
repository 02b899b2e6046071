//go:build !(linux && amd64)

package stopwatch

func counter() Reading { panic("stopwatch: no counter") }

func hasCounter() bool { return false }
