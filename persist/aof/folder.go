package aof

import (
	"fmt"
	"path/filepath"
	"strings"

	"gyre/internal/num"
	"gyre/persist/disk"
)

const (
	rdbBaseSuffix     = ".base.rdb"
	commandBaseSuffix = ".base.aof"
	incrementSuffix   = ".incr.aof"
	manifestSuffix    = ".manifest"
)

// Folder says where an AOF is.
type Folder struct {
	Files disk.FS
	// These are the settings dir, appenddirname and appendfilename.
	Dir, DirName, Name string
}

func (f Folder) folder() string { return filepath.Join(f.Dir, f.DirName) }

func (f Folder) path(name string) string { return filepath.Join(f.Dir, f.DirName, name) }

// marker names a file that exists while a folder is given its first files. It
// tells the leavings of a crash then from data whose manifest has been lost.
func (f Folder) marker() string { return "temp-" + f.Name + ".new" }

func (f Folder) newBase(seq int64, isRDB bool) part {
	if isRDB {
		return f.newPart(seq, rdbBaseSuffix)
	}
	return f.newPart(seq, commandBaseSuffix)
}

func (f Folder) newIncrement(seq int64) part { return f.newPart(seq, incrementSuffix) }

func (f Folder) newPart(seq int64, suffix string) part {
	return part{fmt.Sprintf("%s.%d%s", f.Name, seq, suffix), seq}
}

// seqOf returns the number of a base or an increment of this AOF. The single
// file of a Redis before 7 keeps its plain name as base number 1.
func (f Folder) seqOf(fileName string) (seq int64, ok bool) {
	if fileName == f.Name {
		return 1, true
	}
	rest, ok := strings.CutPrefix(fileName, f.Name+".")
	if !ok {
		return 0, false
	}
	for _, suffix := range []string{rdbBaseSuffix, commandBaseSuffix, incrementSuffix} {
		if digits, ok := strings.CutSuffix(rest, suffix); ok {
			if seq, ok := num.ParseInt([]byte(digits)); ok && seq > 0 {
				return seq, true
			}
		}
	}
	return 0, false
}
