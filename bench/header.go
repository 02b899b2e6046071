package main

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"strings"
	"time"

	"gyre/bench/internal/report"
)

// printHeader says what is measured, and on what.
func (b *bench) printHeader(ctx context.Context) error {
	table := report.NewTable(3, "server", "version", "extra arguments")
	for _, program := range b.programs {
		version, err := output(ctx, program.Path, "--version")
		if err != nil {
			return err
		}
		table.Add(program.Name, strings.TrimSpace(version), strings.Join(program.Args, " "))
	}
	fmt.Printf("# Benchmarks, %s\n\n", time.Now().Format(time.DateOnly))
	fmt.Printf("%s (%s), %d CPUs, %s kB of memory, Linux %s, %s.\n",
		findInFile("/proc/cpuinfo", `model name\s*: (.*)`), runtime.GOARCH, runtime.NumCPU(),
		findInFile("/proc/meminfo", `MemTotal:\s*(\d+)`), findInFile("/proc/sys/kernel/osrelease", `(.+)`), runtime.Version())
	fmt.Printf("Servers run on CPU %d and the load on CPU %d, over loopback TCP. Ratios are to %s.\n\n%s",
		b.serverCPU, b.loadCPU, b.programs[0].Name, table)
	return nil
}

// findInFile returns the pattern's first group, or "unknown".
func findInFile(path, pattern string) string {
	text, _ := os.ReadFile(path) // an unreadable file matches nothing
	if match := regexp.MustCompile(pattern).FindSubmatch(text); match != nil {
		return string(match[1])
	}
	return "unknown"
}
