package difftest

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// damageOdds is the number of requests for each one that is damaged.
const damageOdds = 7

// Generator makes an endless sequence of commands for one connection. They include SELECT,
// MULTI and requests that fail, but none that blocks, and each gets exactly one reply.
// A sequence that is cut short may leave a transaction open; see [Generator.Finish].
type Generator struct {
	rand     *rand.Rand
	choices  []*choice // each as many times as its weight
	stray    word
	settings map[string]string
	pending  []request
}

// A choice is a command with its template parsed.
type choice struct {
	command
	expand expansion
}

// A request is a generated command and the rule for its reply.
type request struct {
	args []string
	rule rule
}

func (r request) bytes() [][]byte {
	raw := make([][]byte, len(r.args))
	for i, arg := range r.args {
		raw[i] = []byte(arg)
	}
	return raw
}

// NewGenerator returns a generator of the named families of commands, or of all if none is named.
func NewGenerator(seed uint64, families ...string) (*Generator, error) {
	selected, err := selectFamilies(families)
	if err != nil {
		return nil, err
	}
	return newGenerator(seed, selected)
}

func newGenerator(seed uint64, families []family) (*Generator, error) {
	shared := sharedWords()
	g := &Generator{
		rand:     rand.New(rand.NewPCG(seed, 0)),
		stray:    anyOf(extremeInteger(), malformed(), shared["index"], shared["key"]),
		settings: map[string]string{},
	}
	for _, f := range families {
		maps.Copy(g.settings, f.settings)
		vocabulary := maps.Clone(shared)
		maps.Copy(vocabulary, f.words)
		for _, c := range f.commands {
			expand, err := parseTemplate(c.template, vocabulary)
			if err != nil {
				return nil, err
			}
			g.choices = append(g.choices, slices.Repeat([]*choice{{c, expand}}, cmp.Or(c.weight, usual))...)
		}
	}
	return g, nil
}

// Settings returns the server settings, by name, under which the commands reach every encoding.
func (g *Generator) Settings() map[string]string { return maps.Clone(g.settings) }

// Next returns the next command.
func (g *Generator) Next() []string {
	if len(g.pending) == 0 {
		g.pending = g.step(nil)
	}
	next := g.pending[0]
	g.pending = g.pending[1:]
	return next.args
}

// Finish returns the commands to send before comparing contents: those that settle the last
// deadline or random write, and the end of any open transaction. Next may be called again after it.
func (g *Generator) Finish() [][]string {
	var commands [][]string
	for len(g.pending) > 0 {
		commands = append(commands, g.Next())
	}
	return append(commands, []string{"EXEC"})
}

// step returns one random request, which extra must also allow, amid those that go with it.
func (g *Generator) step(extra guard) []request {
	for {
		c := pick(g.rand, g.choices)
		args := c.expand(g.rand, nil)
		if g.rand.IntN(damageOdds) == 0 {
			args = g.damage(args, c)
		}
		if (c.guard == nil || c.guard(args)) && (extra == nil || extra(args)) {
			return slices.Concat(companions(c.before, args), []request{{args, c.rule}}, companions(c.after, args))
		}
	}
}

// damage makes one change to the arguments. The command's name stays, so that its guard and rule hold.
func (g *Generator) damage(args []string, c *choice) []string {
	if len(args) == 1 {
		return append(args, g.stray(g.rand))
	}
	position := func() int { return 1 + g.rand.IntN(len(args)-1) }
	i := position()
	switch g.rand.IntN(9) {
	case 0:
		return args[:i]
	case 1:
		return slices.Delete(args, i, i+1)
	case 2:
		return slices.Insert(args, i, args[i])
	case 3:
		return append(args, g.stray(g.rand))
	case 4: // the tail of another form, which brings repeated and conflicting options
		other := c.expand(g.rand, nil)
		return append(args, other[min(i, len(other)):]...)
	case 5:
		j := position()
		args[i], args[j] = args[j], args[i]
	case 6:
		args[0], args[i] = strings.ToLower(args[0]), strings.ToLower(args[i])
	default:
		args[i] = g.stray(g.rand)
	}
	return args
}

// companions fills in the $n of each command from args. It returns
// nothing if args are too few, since that request will be refused.
func companions(commands []command, args []string) []request {
	var requests []request
	for _, c := range commands {
		fields := strings.Fields(c.template)
		for i, field := range fields {
			if n, err := strconv.Atoi(field[1:]); field[0] == '$' && err == nil {
				if n >= len(args) {
					return nil
				}
				fields[i] = args[n]
			}
		}
		requests = append(requests, request{fields, c.rule})
	}
	return requests
}
