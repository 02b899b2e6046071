// Package clustercmd refuses the cluster commands as a standalone Redis does,
// which is how clients find out that they have not reached a cluster.
package clustercmd

import . "gyre/internal/command"

func refuse(*Call) error { return Error("ERR This instance has cluster support disabled") }

// Commands declares the family.
func Commands() Group {
	const (
		summary = "Is refused: Gyre has no cluster mode."
		change  = Admin | Stale | NoAsyncLoading
	)
	specs := []Spec{
		{Name: "asking", Arity: 1, Flags: Fast, ACL: CatConnection},
		{Name: "readonly", Arity: 1, Flags: Fast | Loading | Stale, ACL: CatConnection},
		{Name: "readwrite", Arity: 1, Flags: Fast | Loading | Stale, ACL: CatConnection},
		{Name: "cluster", Arity: -2},
		{Name: "cluster|addslots", Arity: -3, Flags: change, Syntax: "slot ..."},
		{Name: "cluster|addslotsrange", Arity: -4, Flags: change, Since: "7.0.0", Syntax: "<start-slot end-slot> ..."},
		{Name: "cluster|bumpepoch", Arity: 2, Flags: change, Tips: Nondeterministic},
		{Name: "cluster|count-failure-reports", Arity: 3, Flags: Admin | Stale, Tips: Nondeterministic, Syntax: "node-id"},
		{Name: "cluster|countkeysinslot", Arity: 3, Flags: Stale, Syntax: "slot"},
		{Name: "cluster|delslots", Arity: -3, Flags: change, Syntax: "slot ..."},
		{Name: "cluster|delslotsrange", Arity: -4, Flags: change, Since: "7.0.0", Syntax: "<start-slot end-slot> ..."},
		{Name: "cluster|failover", Arity: -2, Flags: change, Syntax: "[FORCE | TAKEOVER]"},
		{Name: "cluster|flushslots", Arity: 2, Flags: change},
		{Name: "cluster|forget", Arity: 3, Flags: change, Syntax: "node-id"},
		{Name: "cluster|getkeysinslot", Arity: 4, Flags: Stale, Tips: Nondeterministic, Syntax: "slot count"},
		{Name: "cluster|help", Arity: 2, Flags: Loading | Stale, Since: "5.0.0"},
		{Name: "cluster|info", Arity: 2, Flags: Stale, Tips: Nondeterministic},
		{Name: "cluster|keyslot", Arity: 3, Flags: Stale, Syntax: "key"},
		{Name: "cluster|links", Arity: 2, Flags: Stale, Tips: Nondeterministic, Since: "7.0.0"},
		{Name: "cluster|meet", Arity: -4, Flags: change, Syntax: "ip port [cluster-bus-port]"},
		{Name: "cluster|myid", Arity: 2, Flags: Stale},
		{Name: "cluster|myshardid", Arity: 2, Flags: Stale, Tips: Nondeterministic, Since: "7.2.0"},
		{Name: "cluster|nodes", Arity: 2, Flags: Stale, Tips: Nondeterministic},
		{Name: "cluster|replicas", Arity: 3, Flags: Admin | Stale, Tips: Nondeterministic, Since: "5.0.0", Syntax: "node-id"},
		{Name: "cluster|replicate", Arity: 3, Flags: change, Syntax: "node-id"},
		{Name: "cluster|reset", Arity: -2, Flags: Admin | Stale | NoScript, Syntax: "[HARD | SOFT]"},
		{Name: "cluster|saveconfig", Arity: 2, Flags: change},
		{Name: "cluster|set-config-epoch", Arity: 3, Flags: change, Syntax: "config-epoch"},
		{Name: "cluster|setslot", Arity: -4, Flags: change, Syntax: "slot <IMPORTING node-id | MIGRATING node-id | NODE node-id | STABLE>"},
		{Name: "cluster|shards", Arity: 2, Flags: Loading | Stale, Tips: Nondeterministic, Since: "7.0.0"},
		{Name: "cluster|slaves", Arity: 3, Flags: Admin | Stale, Tips: Nondeterministic, Syntax: "node-id", Replaced: "5.0.0: CLUSTER REPLICAS"},
		{Name: "cluster|slots", Arity: 2, Flags: Loading | Stale, Tips: Nondeterministic, Replaced: "7.0.0: CLUSTER SHARDS"},
	}
	for i := range specs {
		s := &specs[i]
		s.Summary = summary
		if s.Since == "" {
			s.Since = "3.0.0"
		}
		if s.Name != "cluster" {
			s.Run = refuse
		}
	}
	return Group{Name: "cluster", Specs: specs}
}
