package config

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Users is what [Config.Rewrite] needs to know of the ACL users.
type Users struct {
	// Lines has a user directive for each user that belongs in the file.
	Lines []string
	// Declared returns what Lines would be after a start with only these declarations.
	Declared func(...Declaration) []string
}

// Rewrite edits File as little as it can, so that a start from it gives the
// present settings and users. After a failure the file is whole.
func (c *Config) Rewrite(users Users) error {
	return EditFile(c.File, func(content []byte) ([]byte, error) { return c.rewritten(content, users) })
}

func (c *Config) rewritten(content []byte, users Users) ([]byte, error) {
	doc, err := parseDocument(content)
	if err != nil {
		return nil, err
	}
	probes := defaults(c.ProtectedModeDefault).table()
	for i, s := range c.table() {
		if err := (settingEdit{doc, &probes[i], s.value.String()}).apply(); err != nil {
			return nil, err
		}
	}
	c.rewriteRenames(doc)
	if err := users.rewrite(doc); err != nil {
		return nil, err
	}
	return doc.bytes(), nil
}

// settingEdit brings the lines of one setting to a value.
type settingEdit struct {
	doc   *document
	probe *setting // bound to a spare Config, to find out what lines mean
	want  string
}

func (e settingEdit) apply() error {
	lines := e.doc.named(e.probe.names()...)
	if len(lines) == 0 && e.isDefault() {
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
	wanted := e.spelled()
	if !e.isMetBy(wanted...) {
		return fmt.Errorf("the value of %s would not be read back", e.probe.name)
	}
	if e.probe.is(cumulative) && e.doc.hasInclude() && e.want != "" {
		wanted = slices.Insert(wanted, 0, []string{""})
	}
	e.doc.overrule(lines, e.probe.name, wanted...)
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
	_, isSave := e.probe.value.(saveValue)
	switch {
	case isSave:
		return slices.Collect(slices.Chunk(words, 2))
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
			e.doc.overrule([]*documentLine{l}, e.probe.name, args)
		}
	}
	for i, def := range outputRules(e.probe.def) {
		if !slices.Contains(covered, def[0]) && !slices.Equal(rules[i], def) {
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

// rewriteRenames writes only the renames that came from the file. One that came
// from a flag will be given again, and no command can be renamed twice.
func (c *Config) rewriteRenames(doc *document) {
	var wanted [][]string
	for _, d := range c.Renames {
		if strings.HasPrefix(d.Origin, printable(c.File)+":") {
			wanted = append(wanted, d.Words)
		}
	}
	doc.replace(doc.named("rename-command"), "rename-command", wanted...)
}

// rewrite leaves out a default user that requirepass alone describes, because a
// line for it would overrule a later edit of requirepass.
func (u Users) rewrite(doc *document) error {
	byName := make(map[string]*documentLine)
	for _, l := range doc.named("user") {
		if len(l.args) == 0 || byName[l.args[0]] != nil {
			l.drop()
		} else {
			byName[l.args[0]] = l
		}
	}
	var implied []string
	if len(u.Lines) > 0 {
		implied = u.Declared()
	}
	for _, text := range u.Lines {
		d, err := parseDirective("user", []byte(text))
		if err != nil {
			return err
		}
		switch l := byName[d.args[0]]; {
		case l == nil && !slices.Contains(implied, text):
			doc.replace(nil, d.name, d.args)
		case l != nil && !slices.Contains(u.Declared(Declaration{Words: l.args}), text):
			l.set(d.args)
		}
		delete(byName, d.args[0])
	}
	for _, l := range byName {
		l.drop()
	}
	return nil
}
