// Package cgroup finds the limit that Linux control groups put on the memory of
// this process. It only reads.
package cgroup

import (
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// unlimited is below the huge number by which version 1 says that there is no limit.
const unlimited = 1 << 62

// MemoryLimit returns the least limit on the process's group and the groups
// above it, under either version of cgroups. root is the whole file system, and
// machine is the machine's memory, or zero if that is unknown.
//
// It returns zero if there is no limit, none below what the machine has, or none
// that can be read.
func MemoryLimit(root fs.FS, machine int64) int64 {
	none := int64(unlimited)
	if machine > 0 {
		none = machine
	}
	least, groups := none, read(root, "/proc/self/cgroup")
	for _, m := range memoryMounts(read(root, "/proc/self/mountinfo")) {
		if group, ok := m.locate(groups); ok {
			least = min(least, m.limit(root, group))
		}
	}
	if least == none {
		return 0
	}
	return least
}

// locate returns the process's group as an absolute path within the mount, given
// the text of /proc/self/cgroup, or false if the mount does not show that group.
func (m mount) locate(groups string) (string, bool) {
	for line := range strings.SplitSeq(groups, "\n") {
		fields := strings.SplitN(line, ":", 3) // hierarchy, controllers, path
		if len(fields) < 3 || m.unified && fields[1] != "" || !m.unified && !listsMemory(fields[1]) {
			continue
		}
		group, within := strings.CutPrefix(fields[2]+"/", strings.TrimSuffix(m.root, "/")+"/")
		// A path that climbs is outside the process's cgroup namespace.
		return path.Join("/", group), within && !slices.Contains(strings.Split(group, "/"), "..")
	}
	return "", false
}

// limit returns the least limit from a group up to the top of the mount.
func (m mount) limit(root fs.FS, group string) int64 {
	least, files := int64(unlimited), []string{"memory.max", "memory.high"}
	if !m.unified {
		files = []string{"memory.limit_in_bytes"}
		// This also covers the groups above the mount.
		_, rest, _ := strings.Cut(read(root, m.point, group, "memory.stat"), "hierarchical_memory_limit ")
		number, _, _ := strings.Cut(rest, "\n")
		least = parseLimit(number)
	}
	for ; ; group = path.Dir(group) {
		for _, name := range files {
			least = min(least, parseLimit(read(root, m.point, group, name)))
		}
		if group == "/" {
			return least
		}
	}
}

func parseLimit(text string) int64 {
	if n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64); err == nil && n > 0 {
		return n
	}
	return unlimited
}

// read returns the text of a file, or nothing if it cannot be read.
func read(root fs.FS, parts ...string) string {
	text, _ := fs.ReadFile(root, strings.TrimPrefix(path.Join(parts...), "/"))
	return string(text)
}
