package config

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Rewrite edits File as little as it can, so that a start from it gives the
// present settings and users. It leaves included files alone. After a failure
// the file is whole.
func (c *Config) Rewrite(users Users) error { return c.rewrite(users, false) }

// RewriteAll is [Config.Rewrite] that also writes the settings that are at their defaults.
func (c *Config) RewriteAll(users Users) error { return c.rewrite(users, true) }

func (c *Config) rewrite(users Users, all bool) error {
	var unsaved error // which must not keep a replica's new role out of the file
	err := EditFile(c.File, func(content []byte) ([]byte, error) {
		doc, err := c.edited(content, users, all)
		if err != nil {
			return nil, err
		}
		unsaved = users.unsaved(c.usersElsewhere(doc))
		return doc.bytes(), nil
	})
	return cmp.Or(err, unsaved)
}

func (c *Config) edited(content []byte, users Users, all bool) (*document, error) {
	doc, err := parseDocument(content)
	if err != nil {
		return nil, err
	}
	if err := doc.readIncludes(c.File); err != nil {
		return nil, err
	}
	probes := defaults(c.ProtectedModeDefault).table()
	for i, s := range c.table() {
		if err := (settingEdit{doc, &probes[i], s.value.String(), all}).apply(); err != nil {
			return nil, err
		}
	}
	c.rewriteRenames(doc)
	return doc, users.rewrite(doc, c.usersElsewhere(doc))
}

// settingEdit brings the lines of one setting to a value.
type settingEdit struct {
	doc    *document
	probe  *setting // bound to a spare Config, to find out what lines mean
	want   string
	forced bool // written even at its default
}

func (e settingEdit) apply() error {
	lines := e.doc.named(e.probe.names()...)
	if _, last := e.doc.fixed(e.probe.names()...); last > 0 {
		return e.applyAfter(last, lines)
	}
	if len(lines) == 0 && !e.forced && e.isDefault() {
		return nil
	}
	if _, isOutput := e.probe.value.(outputValue); isOutput {
		e.applyByClass(lines)
		return nil
	}
	if e.want == "" && e.probe.is(multiWord) && e.isDefault() {
		e.doc.replace(lines, e.probe.name) // There are no words to write, as for a primary's replicaof.
		return nil
	}
	first := e.firstInForce(lines)
	e.doc.replace(lines[:first], e.probe.name)
	if lines = lines[first:]; e.isMetBy(argsOf(lines)...) {
		return nil
	}
	return e.write(lines, e.spelled())
}

// applyAfter is apply for a setting that an included file has too, at line last.
// Only what comes after that can overrule it.
func (e settingEdit) applyAfter(last int, lines []*documentLine) error {
	all := e.doc.allArgs(e.probe.names()...)
	if e.isDir() {
		all = all[len(all)-1:]
	}
	if e.isMetBy(all...) {
		return nil
	}
	for ; len(lines) > 0 && lines[0].number < last; lines = lines[1:] {
		lines[0].drop()
	}
	wanted := e.spelled()
	if e.probe.is(cumulative) && e.want != "" {
		wanted = slices.Insert(wanted, 0, []string{""})
	}
	return e.write(lines, wanted)
}

func (e settingEdit) write(lines []*documentLine, wanted [][]string) error {
	if !e.isMetBy(wanted...) {
		return fmt.Errorf("the value of %s would not be read back", e.probe.name)
	}
	e.doc.replace(lines, e.probe.name, wanted...)
	return nil
}

func (e settingEdit) isDir() bool {
	_, is := e.probe.value.(dirValue)
	return is
}

// isDefault is never true of dir, whose default depends on where the server is started.
func (e settingEdit) isDefault() bool {
	return !e.isDir() && e.probe.value.parse(e.probe.def) == nil && e.probe.value.String() == e.want
}

// firstInForce returns how many of the lines are undone by later ones.
func (e settingEdit) firstInForce(lines []*documentLine) int {
	for i, l := range slices.Backward(lines) {
		if !e.probe.is(cumulative) || slices.Equal(l.args, []string{""}) {
			return i
		}
	}
	return 0
}

// isMetBy reports whether directives with these arguments give the wanted value.
func (e settingEdit) isMetBy(directives ...[]string) bool {
	for i, args := range directives {
		if e.probe.load(args, i > 0) != nil || e.isDir() && !filepath.IsAbs(args[0]) {
			return false
		}
	}
	return len(directives) > 0 && e.probe.value.String() == e.want
}

// spelled returns the arguments of each directive that the wanted value takes.
func (e settingEdit) spelled() [][]string {
	words := strings.Split(e.want, " ")
	switch e.probe.value.(type) {
	case saveValue:
		return slices.Collect(slices.Chunk(words, 2))
	case outputValue:
		return outputRules(e.want)
	case addressValue:
		return [][]string{strings.Split(cmp.Or(e.want, "no one"), " ")}
	}
	switch {
	case e.probe.is(multiWord):
		return [][]string{words}
	case strings.HasPrefix(e.probe.value.syntax(), "<bytes>"):
		return [][]string{{withUnit(e.want)}}
	}
	return [][]string{{e.want}}
}

// applyByClass is for client-output-buffer-limit, where a line sets only the
// classes that it names.
func (e settingEdit) applyByClass(lines []*documentLine) {
	rules := outputRules(e.want)
	var covered []string
	for _, l := range slices.Backward(lines) {
		var args []string
		for _, rule := range rules {
			if class := rule[0]; namesClass(l.args, class) && !slices.Contains(covered, class) {
				args, covered = append(args, rule...), append(covered, class)
			}
		}
		if args == nil {
			l.drop()
		} else if !e.isMetBy([]string{e.want}, l.args) {
			e.doc.replace([]*documentLine{l}, e.probe.name, args)
		}
	}
	for i, def := range outputRules(e.probe.def) {
		if !slices.Contains(covered, def[0]) && (e.forced || !slices.Equal(rules[i], def)) {
			e.doc.replace(nil, e.probe.name, rules[i])
		}
	}
}

// outputRules splits a valid client-output-buffer-limit by class, in a file's spelling.
func outputRules(text string) (rules [][]string) {
	for rule := range slices.Chunk(strings.Fields(text), 4) {
		rules = append(rules, []string{outputClass(rule[0]), withUnit(rule[1]), withUnit(rule[2]), rule[3]})
	}
	return rules
}

func outputClass(word string) string {
	return strings.Replace(strings.ToLower(word), "slave", "replica", 1)
}

func namesClass(args []string, class string) bool {
	return slices.ContainsFunc(strings.Fields(strings.Join(args, " ")), func(word string) bool { return outputClass(word) == class })
}

// withUnit gives a number of bytes the largest unit that is exact.
func withUnit(text string) string {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil && n > 0 {
		for i, unit := range []string{"gb", "mb", "kb"} {
			if size := int64(1) << (30 - 10*i); n%size == 0 {
				return fmt.Sprint(n/size, unit)
			}
		}
	}
	return text
}
