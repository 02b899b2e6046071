package stopwatch

import (
	"os"
	"slices"
	"strings"
)

func counter() Reading

// hasCounter asks the kernel, which withdraws a counter that drifts or differs between processors.
func hasCounter() bool {
	sources, _ := os.ReadFile("/sys/devices/system/clocksource/clocksource0/available_clocksource")
	return slices.Contains(strings.Fields(string(sources)), "tsc")
}
