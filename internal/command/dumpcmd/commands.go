// Package dumpcmd holds the commands that move single values between servers:
// DUMP, RESTORE and MIGRATE.
package dumpcmd

import (
	"crypto/tls"

	. "gyre/internal/command"
)

// Restorer is the state of RESTORE. The zero value is ready.
type Restorer struct {
	// SkipChecksum has RESTORE accept any checksum, so that a test can reach the
	// checks behind it.
	SkipChecksum bool
}

// Migrator is the state of MIGRATE. The zero value is ready, and belongs to the event loop.
type Migrator struct {
	idle map[destination]*link
	tls  *tls.Config
}

const restoreSyntax = "key ttl serialized-value [REPLACE] [ABSTTL] [IDLETIME seconds] [FREQ frequency]"

// Commands declares DUMP and RESTORE.
func (r *Restorer) Commands() Group {
	return Group{Name: "generic", ACL: CatKeyspace, Specs: []Spec{
		{Name: "dump", Arity: 2, Flags: ReadOnly, Keys: Key(1, RO|Access), Run: dump, Tips: Nondeterministic,
			Since: "2.6.0", Syntax: "key", Summary: "Returns a key's value in a form that RESTORE takes."},
		{Name: "restore", Arity: -4, Flags: Write | DenyOOM, ACL: CatDangerous, Keys: Key(1, OW|Update), Run: r.restore,
			Since: "2.6.0", Syntax: restoreSyntax, Summary: "Creates a key from what DUMP returned."},
	}}
}

// ClusterCommands declares the form of RESTORE that the nodes of a cluster send.
func (r *Restorer) ClusterCommands() Group {
	return Group{Name: "server", ACL: CatKeyspace | CatDangerous, Specs: []Spec{
		{Name: "restore-asking", Arity: -4, Flags: Write | DenyOOM | Asking | System, Keys: Key(1, OW|Update), Run: r.restore,
			Since: "3.0.0", Syntax: restoreSyntax, Summary: "Is RESTORE, as MIGRATE sends it from a node of a cluster."},
	}}
}

// Commands declares MIGRATE.
func (m *Migrator) Commands() Group {
	return Group{Name: "generic", ACL: CatKeyspace, Specs: []Spec{
		{Name: "migrate", Arity: -6, Flags: Write, ACL: CatDangerous, Run: m.migrate, Tips: Nondeterministic,
			Keys:     append(Key(3, moved), KeySpec{Use: moved | Incomplete, Keyword: "KEYS", Index: -2, Last: -1, Step: 1}),
			FindKeys: migratedKeys, Redact: SecretAfter(6, map[string]int{"auth": 1, "auth2": 2}), Since: "2.6.0",
			Syntax: `host port <key | ""> destination-db timeout [COPY] [REPLACE] ` +
				"[AUTH password | AUTH2 username password] [KEYS key ...]",
			Summary: "Moves or copies keys to another server. All clients wait until it has answered."},
	}}
}
