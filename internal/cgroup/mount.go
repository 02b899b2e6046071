package cgroup

import (
	"slices"
	"strings"
)

// mount is a place where a hierarchy of groups can be seen.
type mount struct {
	root    string // the group that is at point
	point   string
	unified bool // version 2
}

// memoryMounts returns the mounts that may hold memory limits, given the text of
// /proc/self/mountinfo.
func memoryMounts(mountinfo string) (mounts []mount) {
	unescape := strings.NewReplacer(`\040`, " ", `\011`, "\t", `\012`, "\n", `\134`, `\`).Replace
	for line := range strings.SplitSeq(mountinfo, "\n") {
		left, right, _ := strings.Cut(line, " - ")
		place := strings.Split(left, " ")   // ID, parent, device, root, point, ...
		system := strings.Split(right, " ") // type, source, options
		if len(place) < 5 || len(system) < 3 {
			continue
		}
		if unified := system[0] == "cgroup2"; unified || system[0] == "cgroup" && listsMemory(system[2]) {
			mounts = append(mounts, mount{root: unescape(place[3]), point: unescape(place[4]), unified: unified})
		}
	}
	return mounts
}

func listsMemory(list string) bool { return slices.Contains(strings.Split(list, ","), "memory") }
