package info

import (
	"fmt"
	"hash/fnv"
	"runtime/debug"
	"sync"
)

// Build says what the running program was made from.
type Build struct {
	// Commit has eight digits. They are zeros if it is unknown, as in Redis.
	Commit string
	// Dirty says that the source differed from the commit.
	Dirty bool
	// ID is a hash of the commit, the compiler and its flags, and the versions of all modules.
	ID string
}

// ThisBuild returns what the linker has recorded.
func ThisBuild() Build { return thisBuild() }

var thisBuild = sync.OnceValue(func() Build {
	recorded, ok := debug.ReadBuildInfo()
	if !ok {
		recorded = new(debug.BuildInfo)
	}
	return describeBuild(recorded)
})

func describeBuild(recorded *debug.BuildInfo) Build {
	hash := fnv.New64a()
	fmt.Fprint(hash, recorded)
	b := Build{Commit: "00000000", ID: fmt.Sprintf("%016x", hash.Sum64())}
	for _, s := range recorded.Settings {
		switch s.Key {
		case "vcs.revision":
			b.Commit = fmt.Sprintf("%.8s", s.Value)
		case "vcs.modified":
			b.Dirty = s.Value == "true"
		}
	}
	return b
}
