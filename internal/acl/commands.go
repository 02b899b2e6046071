package acl

import (
	"crypto/rand"
	"encoding/hex"
	"slices"
	"strings"

	. "gyre/internal/command"
)

const errNoFile Error = "ERR This Redis instance is not configured to use an ACL file. You may want to specify users via " +
	"the ACL SETUSER command and then issue a CONFIG REWRITE (assuming you have a Redis configuration file set) in " +
	"order to store users in the Redis configuration."

// Commands declares the family.
func (m *Manager) Commands() Group {
	const (
		anyone = NoScript | Loading | Stale
		admin  = anyone | Admin
	)
	return Group{Name: "server", Specs: []Spec{
		{Name: "acl", Arity: -2, Since: "6.0.0", Summary: "Manages users and their rights."},
		{Name: "acl|setuser", Arity: -3, Flags: admin, Redact: SecretFrom(2), Run: m.setuser, Tips: ToAllNodes,
			Since: "6.0.0", Syntax: "username [rule ...]", Summary: "Applies rules to a user, who is made if need be."},
		{Name: "acl|getuser", Arity: 3, Flags: admin, Run: m.getuser,
			Since: "6.0.0", Syntax: "username", Summary: "Describes a user."},
		{Name: "acl|deluser", Arity: -3, Flags: admin, Run: m.deluser, Tips: ToAllNodes,
			Since: "6.0.0", Syntax: "username ...", Summary: "Removes users and closes their connections."},
		{Name: "acl|users", Arity: 2, Flags: admin, Run: func(c *Call) error { return c.Strings(m.names()) },
			Since: "6.0.0", Summary: "Names the users."},
		{Name: "acl|list", Arity: 2, Flags: admin, Run: func(c *Call) error { return c.Strings(m.lines()) },
			Since: "6.0.0", Summary: "Gives each user as a line of an ACL file."},
		{Name: "acl|load", Arity: 2, Flags: admin, Run: m.load,
			Since: "6.0.0", Summary: "Replaces the users with those of the ACL file."},
		{Name: "acl|save", Arity: 2, Flags: admin, Run: m.save, Tips: ToAllNodes,
			Since: "6.0.0", Summary: "Writes the users to the ACL file."},
		{Name: "acl|log", Arity: -2, Flags: admin, Run: m.logCommand,
			Since: "6.0.0", Syntax: "[count | RESET]", Summary: "Shows or forgets the latest refusals."},
		{Name: "acl|dryrun", Arity: -4, Flags: admin, Run: m.dryrun,
			Since: "7.0.0", Syntax: "username command [arg ...]", Summary: "Tells whether a user may make a request."},
		{Name: "acl|whoami", Arity: 2, Flags: anyone, Run: whoami,
			Since: "6.0.0", Summary: "Names this connection's user."},
		{Name: "acl|cat", Arity: -2, Flags: anyone, Run: m.cat,
			Since: "6.0.0", Syntax: "[category]", Summary: "Names the categories, or the commands in one."},
		{Name: "acl|genpass", Arity: -2, Flags: anyone, Run: genpass,
			Since: "6.0.0", Syntax: "[bits]", Summary: "Makes up a random password."},
		Help("acl", "6.0.0"),
	}}
}

func (m *Manager) setuser(c *Call) error {
	name := string(c.Args[2])
	if !isWord(name) {
		return Errorf("ERR %v", errName)
	}
	if name == "" { // An ACL file could not hold it.
		return Error("ERR Usernames can't be empty")
	}
	u := m.users[name]
	if u == nil {
		u = m.newUser(name)
	}
	u, err := m.edited(u, texts(c.Args[3:]))
	if err != nil {
		return Errorf("ERR %v", err)
	}
	m.put(u)
	return c.OK()
}

func (m *Manager) getuser(c *Call) error {
	u := m.users[string(c.Args[2])]
	if u == nil {
		return c.Null()
	}
	c.Out.Map(6)
	c.Out.BulkString("flags")
	flags := u.flags()
	c.Out.Set(len(flags))
	for _, flag := range flags {
		c.Out.BulkString(flag)
	}
	c.Out.BulkString("passwords")
	if err := c.Strings(u.hashes()); err != nil {
		return err
	}
	u.selectors[0].write(c)
	c.Out.BulkString("selectors")
	c.Out.Array(len(u.selectors) - 1)
	for _, s := range u.selectors[1:] {
		c.Out.Map(3)
		s.write(c)
	}
	return nil
}

func (s *selector) write(c *Call) {
	writeText(c, "commands", strings.Join(s.commandWords(), " "))
	writeText(c, "keys", strings.Join(s.keyWords(), " "))
	writeText(c, "channels", strings.Join(s.channelWords(), " "))
}

func writeText(c *Call, name, value string) {
	c.Out.BulkString(name)
	c.Out.BulkString(value)
}

func (m *Manager) deluser(c *Call) error {
	names, had := texts(c.Args[2:]), len(m.users)
	if slices.Contains(names, defaultName) {
		return Error("ERR The 'default' user cannot be removed")
	}
	for _, name := range names {
		if u := m.users[name]; u != nil {
			m.remove(u)
		}
	}
	return c.Count(had - len(m.users))
}

func (m *Manager) load(c *Call) error {
	if m.cfg.ACLFile == "" {
		return errNoFile
	}
	if err := m.loadFile(); err != nil {
		return Errorf("ERR %v. WARNING: ACL errors detected, no change to the previously active ACL rules was performed", err)
	}
	return c.OK()
}

func (m *Manager) save(c *Call) error {
	if m.cfg.ACLFile == "" {
		return errNoFile
	}
	if err := m.saveFile(); err != nil {
		m.log.Warningf("Cannot save the ACL file: %v", err)
		return Error("ERR There was an error trying to save the ACLs. Please check the server logs for more information")
	}
	return c.OK()
}

func (m *Manager) dryrun(c *Call) error {
	u, args := m.users[string(c.Args[2])], c.Args[3:]
	spec := m.table.Find(args)
	switch {
	case u == nil:
		return Errorf("ERR User '%s' not found", c.Args[2])
	case spec == nil:
		return Errorf("ERR Command '%s' not found", args[0])
	case !spec.Accepts(len(args)):
		return spec.WrongArity()
	}
	if v := u.check(spec, args); v.reason != granted {
		return c.Bulk([]byte(v.refusal(u, TopLevel, spec, args).explain()))
	}
	return c.OK()
}

func whoami(c *Call) error {
	if u := Of(c); u != nil {
		return c.Bulk([]byte(u.name))
	}
	return c.Null()
}

func (m *Manager) cat(c *Call) error {
	if len(c.Args) == 2 {
		return c.Strings(AllCategories.Names())
	}
	if len(c.Args) > 3 {
		return c.SubcommandSyntax()
	}
	category := CategoryNamed(string(c.Args[2]))
	if category == 0 {
		return Errorf("ERR Unknown category '%s'", Excerpt(c.Args[2], 128))
	}
	var names []string
	for _, spec := range m.table.All() {
		if spec.ACL&category != 0 {
			names = append(names, spec.Name)
		}
	}
	return c.Strings(names)
}

func genpass(c *Call) (err error) {
	const maxBits = 4096
	bits := int64(256)
	if len(c.Args) > 3 {
		return c.SubcommandSyntax()
	}
	if len(c.Args) == 3 {
		if bits, err = c.IntArg(2); err != nil {
			return err
		}
	}
	if bits <= 0 || bits > maxBits {
		return Errorf("ERR ACL GENPASS argument must be the number of bits for the output password, a positive number up to %d", maxBits)
	}
	random := make([]byte, (bits+7)/8)
	_, _ = rand.Read(random) // It cannot fail.
	return c.Bulk(hex.AppendEncode(nil, random)[:(bits+3)/4])
}
