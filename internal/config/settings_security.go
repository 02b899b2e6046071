package config

import (
	"cmp"
	"fmt"
	"math"
	"strings"
)

// Access is who may do what, beyond the default user's password.
type Access struct {
	ACLFile          string
	ACLPubSubDefault string
	ACLLogMaxLen     int64

	// Users each have a name and then rules. Renames each have two names.
	Users, Renames []Declaration
}

// Declaration is a directive that is not a setting: it may be given many times,
// and CONFIG GET does not know it.
type Declaration struct {
	Origin string // where the user wrote it, for errors
	Words  []string
}

const declarationsUsage = `  --include <file>
        Read another config file, or all that match a pattern; may be repeated.
  --user <name> <rule> ...
        Declare an ACL user; may be repeated.
  --rename-command <name> <new name>
        Give a command another name, or with "" remove it; may be repeated.
`

func (c *Config) securitySettings() table {
	return table{
		{name: "protected-mode", def: cmp.Or(c.ProtectedModeDefault, "yes"), value: boolean(&c.ProtectedMode),
			doc: "Serve only local clients for as long as the default user needs no password."},
		{name: "requirepass", value: text(&c.RequirePass), flags: sensitive,
			doc: "Password of the default user; empty for none."},
		{name: "aclfile", value: text(&c.ACLFile), flags: immutable,
			doc: "File of users, read at the start and by ACL LOAD, and written by ACL SAVE."},
		{name: "acl-pubsub-default", def: "resetchannels", value: enum(&c.ACLPubSubDefault, "allchannels", "resetchannels"),
			doc: "Channels that a new user or selector starts with: all or none."},
		{name: "acllog-max-len", def: "128", value: integer(&c.ACLLogMaxLen, 0, math.MaxInt64),
			doc: "Most entries that ACL LOG keeps."},
		{name: "enable-debug-command", def: "no", value: enum(&c.EnableDebugCommand, "no", "yes", "local"), flags: immutable,
			doc: "Who may run DEBUG: nobody, every client, or local clients."},
		{name: "enable-module-command", def: "no", value: enum(&c.EnableModuleCommand, "no", "yes", "local"), flags: immutable,
			doc: "Who may try MODULE LOAD, LOADEX and UNLOAD. It only chooses the error, since there are no modules."},
		{name: "enable-protected-configs", def: "no", value: enum(&c.EnableProtectedConfigs, "no", "yes", "local"), flags: immutable,
			doc: "Who may change a protected setting such as dir: nobody, every client, or local clients."},
	}
}

// takeDeclarations keeps the declarations among directives, and returns the rest.
func (a *Access) takeDeclarations(directives []directive) (settings []directive, err error) {
	for _, d := range directives {
		switch name := strings.ToLower(d.name); {
		case name == "user" && len(d.args) > 0 && d.args[0] != "":
			a.Users = append(a.Users, Declaration{d.label(), d.args})
		case name == "rename-command" && len(d.args) == 2:
			a.Renames = append(a.Renames, Declaration{d.label() + " " + printable(d.args[0]), d.args})
		case name == "user", name == "rename-command":
			return nil, fmt.Errorf("%s: wrong number of arguments", d.label())
		default:
			settings = append(settings, d)
		}
	}
	return settings, nil
}
