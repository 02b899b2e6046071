package info

import (
	"fmt"
	"os"
	"runtime/metrics"

	"golang.org/x/sys/unix"
)

// OS returns the system's name, release and architecture.
func OS() string {
	var u unix.Utsname
	if err := unix.Uname(&u); err != nil {
		return "unknown"
	}
	return unix.ByteSliceToString(u.Sysname[:]) + " " + unix.ByteSliceToString(u.Release[:]) + " " + unix.ByteSliceToString(u.Machine[:])
}

// Resident returns the process's resident bytes, if the system tells.
func Resident() (int64, bool) {
	var size, pages int64
	text, err := os.ReadFile("/proc/self/statm")
	if err == nil {
		_, err = fmt.Sscan(string(text), &size, &pages)
	}
	return pages * int64(os.Getpagesize()), err == nil
}

// SystemMemory returns the machine's memory, or zero if the system does not tell.
func SystemMemory() int64 {
	var kilobytes int64
	if text, err := os.ReadFile("/proc/meminfo"); err == nil {
		_, _ = fmt.Sscanf(string(text), "MemTotal: %d kB", &kilobytes) // Zero is the answer to a failure.
	}
	return kilobytes << 10
}

// GoMemory returns the bytes that the Go runtime holds and has not given back.
func GoMemory() int64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}

// CPU writes the section of that name.
func CPU(r *Report) {
	for _, who := range [...]struct {
		id     int
		suffix string
	}{{unix.RUSAGE_SELF, ""}, {unix.RUSAGE_CHILDREN, "_children"}} {
		var usage unix.Rusage
		if err := unix.Getrusage(who.id, &usage); err == nil {
			r.Fieldf("used_cpu_sys"+who.suffix, "%d.%06d", usage.Stime.Sec, usage.Stime.Usec)
			r.Fieldf("used_cpu_user"+who.suffix, "%d.%06d", usage.Utime.Sec, usage.Utime.Usec)
		}
	}
}
