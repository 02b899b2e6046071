package acl

import (
	"crypto/sha256"
	"maps"
	"slices"
	"strings"

	"gyre/internal/command"
	"gyre/internal/config"
	"gyre/internal/logging"
)

const defaultName = "default"

// Host is told of changes that may cost clients their connections.
type Host interface {
	// UserRemoved says that a user no longer exists.
	UserRemoved(u *User)
	// UserChanged says that a user may have lost channels.
	UserChanged(u *User)
}

// Manager holds a server's users and the log of what they were refused.
type Manager struct {
	cfg   *config.Config
	log   *logging.Logger
	host  Host
	table *command.Table

	users       map[string]*User
	defaultUser *User
	requirePass string // as last applied
	refusals    refusals
}

// New returns a Manager that can declare its commands. All else needs Start.
func New(cfg *config.Config, log *logging.Logger, host Host) *Manager {
	return &Manager{cfg: cfg, log: log, host: host}
}

// Start makes the users that the settings declare, for the commands of a table.
func (m *Manager) Start(table *command.Table) error {
	m.table, m.requirePass = table, m.cfg.RequirePass
	m.defaultUser = m.newDefaultUser()
	m.users = map[string]*User{defaultName: m.defaultUser}
	switch {
	case m.cfg.ACLFile == "":
		return m.declare(m.cfg.Users, nil)
	case len(m.cfg.Users) > 0:
		return fault(m.cfg.Users[0].Origin + ": users are declared both here and in an aclfile: choose one")
	}
	return m.loadFile()
}

func (m *Manager) newDefaultUser() *User {
	u := m.newUser(defaultName)
	root := u.selectors[0]
	root.setAllCommands(true)
	u.enabled, u.restricted, root.allKeys, root.allChannels = true, false, true, true
	u.setPassword(m.cfg.RequirePass)
	return u
}

// Apply makes requirepass the default user's only password, if it has changed.
func (m *Manager) Apply() {
	if m.requirePass != m.cfg.RequirePass {
		m.requirePass = m.cfg.RequirePass
		m.defaultUser.setPassword(m.requirePass)
	}
}

// Default returns the user that every connection starts as.
func (m *Manager) Default() *User { return m.defaultUser }

// User returns the user with a name, or nil.
func (m *Manager) User(name string) *User { return m.users[name] }

func (m *Manager) names() []string { return slices.Sorted(maps.Keys(m.users)) }

// Directives returns a user line of redis.conf for each user, in order of name.
// It returns none if the users are kept in an ACL file.
func (m *Manager) Directives() (lines []string) {
	if m.cfg.ACLFile != "" {
		return nil
	}
	for _, name := range m.names() {
		words := m.users[name].words()
		for i, word := range words {
			if safe := quoted(word); word == "" || strings.Contains(word, "'") || safe != `"`+word+`"` {
				words[i] = safe
			}
		}
		lines = append(lines, strings.Join(words, " "))
	}
	return lines
}

// put adds a user, or gives its rules to the one that has its name.
func (m *Manager) put(u *User) {
	if old := m.users[u.name]; old != nil {
		*old = *u
		m.host.UserChanged(old)
	} else {
		m.users[u.name] = u
	}
}

// remove also takes the user's rights, because a transaction of its own may be running.
func (m *Manager) remove(u *User) {
	delete(m.users, u.name)
	*u = *m.newUser(u.name)
	m.host.UserRemoved(u)
}

// Login returns the user that a name and a password prove, or the error to
// reply with. A nil name is the default user's, as in AUTH with one argument.
func (m *Manager) Login(c *command.Call, where Context, name, password []byte) (*User, error) {
	if name == nil {
		if m.defaultUser.noPassword {
			return nil, command.Error("ERR AUTH <password> called without any password configured for the default user. " +
				"Are you sure your configuration is correct?")
		}
		name = []byte(defaultName)
	}
	given := sha256.Sum256(password) // First, so that an unknown name takes as long.
	if u := m.users[string(name)]; u != nil && u.accepts(given) {
		return u, nil
	}
	m.record(c, refusal{badLogin, where, string(c.Args[0]), string(name)})
	return nil, command.Error("WRONGPASS invalid username-password pair or user is disabled.")
}

// Permit logs and returns the reason, if there is one, why the user of a call
// may not make a request that has the right arity.
func (m *Manager) Permit(c *command.Call, where Context, spec *command.Spec, args [][]byte) error {
	u := Of(c)
	if !u.Restricted() {
		return nil
	}
	v := u.check(spec, args)
	if v.reason == granted {
		return nil
	}
	r := v.refusal(u, where, spec, args)
	m.record(c, r)
	return r.reply()
}
