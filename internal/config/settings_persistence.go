package config

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

const errSaveRules refusal = "Invalid save parameters"

// Persistence holds the settings for snapshots and the append-only file.
type Persistence struct {
	Save                  []SaveRule
	DBFilename            string
	StopWritesOnSaveError bool
	RDBCompression        bool
	RDBChecksum           bool
	RDBIncrementalFsync   bool
	RDBKeySaveDelay       int // microseconds
	KeyLoadDelay          int // microseconds
	ShutdownOnSIGINT      []string
	ShutdownOnSIGTERM     []string

	AppendOnly                    bool
	AppendFilename, AppendDirname string
	AppendFsync                   string
	NoFsyncOnRewrite              bool
	AutoRewritePercentage         int
	AutoRewriteMinSize            int64
	AOFLoadTruncated              bool
	AOFUseRDBPreamble             bool
	AOFTimestamps                 bool
	AOFIncrementalFsync           bool
}

// SaveRule asks for a snapshot once Seconds have passed since the last one and
// at least Changes writes have happened.
type SaveRule struct {
	Seconds, Changes int64
}

func (c *Config) snapshotSettings() table {
	return table{
		{name: "save", def: "3600 1 300 100 60 10000", value: saveValue{&c.Save}, flags: multiWord | cumulative,
			doc: `When to write a snapshot: after so many seconds and changes. "" turns that off, and saving on shutdown too.`},
		{name: "dbfilename", def: "dump.rdb", value: text(&c.DBFilename), flags: protected,
			check: plainName(&c.DBFilename, "dbfilename", "filename"),
			doc:   "Name of the snapshot, in dir."},
		{name: "stop-writes-on-bgsave-error", def: "yes", value: boolean(&c.StopWritesOnSaveError),
			doc: "Refuse writes while there are save rules and the last snapshot has failed."},
		{name: "rdbcompression", def: "yes", value: boolean(&c.RDBCompression),
			doc: "Compress the strings in snapshots and in DUMP."},
		{name: "rdbchecksum", def: "yes", value: boolean(&c.RDBChecksum), flags: immutable,
			doc: "Write a snapshot's checksum, and verify it on loading."},
		{name: "rdb-save-incremental-fsync", def: "yes", value: boolean(&c.RDBIncrementalFsync),
			doc: "Send a snapshot to the disk as it is written, and not all at its end."},
		{name: "rdb-key-save-delay", def: "0", value: integer(&c.RDBKeySaveDelay, math.MinInt32, math.MaxInt32), flags: hidden,
			doc: "For tests: microseconds by which each key slows a background snapshot."},
		{name: "key-load-delay", def: "0", value: integer(&c.KeyLoadDelay, math.MinInt32, math.MaxInt32), flags: hidden,
			doc: "For tests: microseconds by which each key slows a load."},
		shutdownSetting("SIGINT", &c.ShutdownOnSIGINT),
		shutdownSetting("SIGTERM", &c.ShutdownOnSIGTERM),
	}
}

func (c *Config) appendOnlySettings() table {
	return table{
		{name: "appendonly", def: "no", value: boolean(&c.AppendOnly),
			doc: "Log every write to the append-only file, and load that in place of the snapshot."},
		{name: "appendfilename", def: "appendonly.aof", value: text(&c.AppendFilename), flags: immutable,
			check: plainName(&c.AppendFilename, "appendfilename", "filename"),
			doc:   "What the names of the append-only files start with."},
		{name: "appenddirname", def: "appendonlydir", value: text(&c.AppendDirname), flags: immutable,
			check: plainName(&c.AppendDirname, "appenddirname", "dirname"),
			doc:   "Folder of the append-only files, in dir."},
		{name: "appendfsync", def: "everysec", value: enum(&c.AppendFsync, "everysec", "always", "no"),
			doc: "When logged writes are made durable: each second, before their replies, or when the system sees fit."},
		{name: "no-appendfsync-on-rewrite", def: "no", value: boolean(&c.NoFsyncOnRewrite),
			doc: "Act as appendfsync no while any snapshot is being written."},
		{name: "auto-aof-rewrite-percentage", def: "100", value: integer(&c.AutoRewritePercentage, 0, math.MaxInt32),
			doc: "Growth since the last rewrite that starts another; 0 means never."},
		{name: "auto-aof-rewrite-min-size", def: "64mb", value: memory(&c.AutoRewriteMinSize, 0, math.MaxInt64),
			doc: "Size below which growth starts no rewrite."},
		{name: "aof-load-truncated", def: "yes", value: boolean(&c.AOFLoadTruncated),
			doc: "Cut a torn last command or transaction and start, rather than refuse to."},
		{name: "aof-use-rdb-preamble", def: "yes", value: boolean(&c.AOFUseRDBPreamble),
			doc: "Write the base of the append-only file as a snapshot, and not as commands."},
		{name: "aof-timestamp-enabled", def: "no", value: boolean(&c.AOFTimestamps),
			doc: "Note the time in the append-only file, each second in which it grows."},
		{name: "aof-rewrite-incremental-fsync", def: "yes", value: boolean(&c.AOFIncrementalFsync),
			doc: "Send a rewrite to the disk as it is written, and not all at its end."},
	}
}

// KeyDelay returns the time by which a delay setting slows some keys. A negative
// setting is the number of keys that take a microsecond.
func KeyDelay(setting int, keys int64) time.Duration {
	if setting < 0 {
		return time.Duration(keys) * time.Microsecond / time.Duration(-setting)
	}
	return time.Duration(keys*int64(setting)) * time.Microsecond
}

func plainName(field *string, setting, kind string) func() error {
	return func() error {
		switch {
		case *field == "":
			return refusal(setting + " can't be empty")
		case strings.ContainsAny(*field, `/\`):
			return refusal(setting + " can't be a path, just a " + kind)
		}
		return nil
	}
}

func shutdownSetting(signal string, field *[]string) setting {
	return setting{
		name: "shutdown-on-" + strings.ToLower(signal), def: "default", flags: multiWord,
		value: wordsValue{field, []string{"default", "save", "nosave", "now", "force"}},
		doc:   "The options of SHUTDOWN that " + signal + " stands for.",
		check: func() error {
			if slices.Contains(*field, "save") && slices.Contains(*field, "nosave") {
				return refusal("shutdown options SAVE and NOSAVE can't be used simultaneously")
			}
			return nil
		},
	}
}

type saveValue struct{ field *[]SaveRule }

func (saveValue) syntax() string { return "<seconds> <changes> ..." }

func (v saveValue) String() string {
	rules := make([]string, len(*v.field))
	for i, rule := range *v.field {
		rules[i] = fmt.Sprintf("%d %d", rule.Seconds, rule.Changes)
	}
	return strings.Join(rules, " ")
}

func (v saveValue) parse(text string) error {
	words := strings.Fields(text)
	if len(words)%2 != 0 {
		return errSaveRules
	}
	var rules []SaveRule
	for ; len(words) > 0; words = words[2:] {
		seconds, errSeconds := strconv.ParseInt(words[0], 10, 64)
		changes, errChanges := strconv.ParseInt(words[1], 10, 64)
		if errSeconds != nil || errChanges != nil || seconds < 1 || changes < 0 {
			return errSaveRules
		}
		rules = append(rules, SaveRule{seconds, changes})
	}
	*v.field = rules
	return nil
}
