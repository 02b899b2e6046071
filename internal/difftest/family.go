package difftest

import (
	"fmt"
	"slices"
)

// A family is a group of related commands.
type family struct {
	name     string
	settings map[string]string // set on both servers, such as low encoding thresholds
	words    words             // generators besides the shared ones
	commands []command
}

// A command says how to make a request and how to judge its reply.
type command struct {
	template string
	weight   int   // how often it is picked; zero means usual
	rule     rule  // nil means exact
	guard    guard // nil allows every request

	// before and after are sent around the request, undamaged. $1 is the request's first
	// argument, and so on. They need no reply, so they work in a pipeline and inside MULTI.
	before, after []command
}

// Weights of commands.
const (
	rare   = 1
	seldom = 10
	usual  = 50
	often  = 200
)

func allFamilies() []family {
	return []family{
		stringFamily(),
		hashFamily(),
		listFamily(),
		setFamily(),
		zsetFamily(),
		streamFamily(),
		bitmapFamily(),
		hyperloglogFamily(),
		geoFamily(),
		sortFamily(),
		keyFamily(),
		transactionFamily(),
	}
}

// selectFamilies returns the named families, or all of them if there are no names.
func selectFamilies(names []string) ([]family, error) {
	all := allFamilies()
	if len(names) == 0 {
		return all, nil
	}
	var selected []family
	for _, name := range names {
		i := slices.IndexFunc(all, func(f family) bool { return f.name == name })
		if i < 0 {
			return nil, fmt.Errorf("no family of commands is called %q", name)
		}
		selected = append(selected, all[i])
	}
	return selected, nil
}

// undone is for a command that changes its first key at random, as SPOP does.
// Its own after commands see the change; then the key is put back as it was.
func undone(c command) command {
	c.before = append(c.before, command{template: "COPY $1 saved:copy"})
	c.after = append(c.after, command{template: "COPY saved:copy $1 REPLACE"}, command{template: "DEL saved:copy"})
	return c
}
