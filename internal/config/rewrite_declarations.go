package config

import (
	"fmt"
	"slices"
	"strings"
)

// Users is what [Config.Rewrite] needs to know of the ACL users.
type Users struct {
	// Lines has a user directive for each user that belongs in the file.
	Lines []string
	// Declared returns what Lines would be after a start with only these declarations.
	Declared func(...Declaration) []string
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

// usersElsewhere returns the declarations that a start will meet besides the
// file's own. No user can be declared twice, so the file must leave these out.
func (c *Config) usersElsewhere(doc *document) (all []Declaration) {
	included, _ := doc.fixed("user")
	for _, d := range included {
		if len(d.args) > 0 {
			all = append(all, Declaration{d.label(), d.args})
		}
	}
	for _, d := range c.Users {
		if strings.HasPrefix(d.Origin, commandLine+":") || strings.HasPrefix(d.Origin, standardInput+":") {
			all = append(all, d)
		}
	}
	return all
}

// unsaved returns an error if a start would bring back users as they no longer are.
func (u Users) unsaved(elsewhere []Declaration) error {
	var changed []string
	for _, d := range elsewhere {
		isIt := func(line string) bool {
			user, err := parseDirective("", []byte(line))
			return err == nil && user.args[0] == d.Words[0]
		}
		if i := slices.IndexFunc(u.Lines, isIt); i < 0 || !slices.Contains(u.Declared(d), u.Lines[i]) {
			changed = append(changed, d.Origin+" "+printable(d.Words[0]))
		}
	}
	if changed == nil {
		return nil
	}
	return fmt.Errorf("all is saved but the changes to users that are declared elsewhere: %s", strings.Join(changed, ", "))
}

// rewrite leaves out a default user that requirepass alone describes, because a
// line for it would overrule a later edit of requirepass.
func (u Users) rewrite(doc *document, elsewhere []Declaration) error {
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
		if slices.ContainsFunc(elsewhere, func(e Declaration) bool { return e.Words[0] == d.args[0] }) {
			continue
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
