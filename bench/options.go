package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"gyre/bench/internal/server"
	"gyre/resp"
)

// options are the command line's choices.
type options struct {
	list      bool
	suites    []suite
	rows      *regexp.Regexp
	rounds    int
	duration  time.Duration
	keys      int
	folder    string
	chartFile string
	others    []server.Program // the first is the baseline
	gyre      server.Program   // with no Path if it is to be built
}

// fullSize is the default of -keys.
const fullSize = 1_000_000

// scaled returns a quantity of a full-size run in proportion to -keys.
func (o *options) scaled(n int) int { return max(n*o.keys/fullSize, 1) }

func parseOptions(args []string) (options, error) {
	o := options{suites: allSuites(), rows: regexp.MustCompile(""), gyre: server.Program{Name: "gyre"}}
	flags := o.flags()
	flags.SetOutput(io.Discard) // the caller reports errors
	err := flags.Parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		flags.SetOutput(os.Stdout)
		flags.Usage()
	case err != nil:
	case flags.NArg() > 0:
		err = fmt.Errorf("unexpected argument %q", flags.Arg(0))
	case o.rounds < 1 || o.duration <= 0 || o.keys < 2:
		err = errors.New("-rounds and -time must be positive, and -keys at least 2")
	case o.chartFile != "":
		err = o.checkChart()
	}
	if len(o.others) == 0 {
		o.others = []server.Program{{Name: "redis-server", Path: "redis-server"}}
	}
	return o, err
}

func (o *options) flags() *flag.FlagSet {
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.BoolVar(&o.list, "list", false, "list the suites and exit")
	flags.IntVar(&o.rounds, "rounds", 7, "rounds for each throughput row")
	flags.DurationVar(&o.duration, "time", 700*time.Millisecond, "length of one server's turn in a round, and of an idle reading;\n"+
		"suites with many rows take a half or a third of it")
	flags.IntVar(&o.keys, "keys", fullSize, "keys to work on; the memory suite goes on to ten times as many,\n"+
		"and the sizes of collections, sets of large values, snapshots, full syncs, memory limits and stalls are in proportion")
	flags.StringVar(&o.folder, "dir", "/var/tmp", "`folder` for the servers' data; the snapshot, aof and replication suites need it on a disk")
	flags.StringVar(&o.chartFile, "chart", "", "also draw Gyre's throughput in the speed, unpipelined and commands suites, as SVG in this `file`")
	flags.StringVar(&o.gyre.Path, "gyre", "", "`path` of a prebuilt gyre-server (default: build this checkout)")
	flags.Func("gyre-args", "extra `arguments` for Gyre, such as '--event-driver evio'", func(s string) (err error) {
		o.gyre.Args, err = splitWords(s)
		return err
	})
	flags.Func("suite", "comma-separated `names` of the suites to run (default: all)", func(s string) (err error) {
		o.suites, err = findSuites(s)
		return err
	})
	flags.Func("run", "measure only the rows whose names match this `regexp`", func(s string) (err error) {
		o.rows, err = regexp.Compile(s)
		return err
	})
	flags.Func("server", "a server to compare with, as `'[name=]path [arguments]'`; may be repeated,\n"+
		"and the first is the baseline for ratios (default: redis-server)", func(s string) error {
		program, err := parseProgram(s)
		o.others = append(o.others, program)
		return err
	})
	return flags
}

func findSuites(names string) ([]suite, error) {
	all := allSuites()
	var found []suite
	for name := range strings.SplitSeq(names, ",") {
		i := slices.IndexFunc(all, func(s suite) bool { return s.name == name })
		if i < 0 {
			return nil, fmt.Errorf("no suite is named %q; see -list", name)
		}
		found = append(found, all[i])
	}
	return found, nil
}

func parseProgram(text string) (server.Program, error) {
	words, err := splitWords(text)
	if err != nil {
		return server.Program{}, err
	}
	if len(words) == 0 {
		return server.Program{}, errors.New("no program given")
	}
	name, path, named := strings.Cut(words[0], "=")
	if !named {
		name, path = filepath.Base(words[0]), words[0]
	}
	return server.Program{Name: name, Path: path, Args: words[1:]}, nil
}

// splitWords splits text with the quoting rules of redis.conf.
func splitWords(text string) ([]string, error) {
	raw, ok := resp.SplitLine([]byte(text))
	if !ok {
		return nil, errors.New("unbalanced quotes")
	}
	words := make([]string, len(raw))
	for i, word := range raw {
		words[i] = string(word)
	}
	return words, nil
}
