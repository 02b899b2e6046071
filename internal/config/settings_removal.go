package config

// Lazy is one of the lazyfree settings that a copy of the data can see. Gyre
// always frees in slices, but a Redis that follows it, or loads its append-only
// file, frees in the background only when told UNLINK.
type Lazy bool

// Command returns the name under which a removal is journaled.
func (l Lazy) Command() string {
	if l {
		return "UNLINK"
	}
	return "DEL"
}

// Removals holds a setting for each reason that the server has to remove a key.
type Removals struct {
	Eviction, Expiry, SideEffect Lazy
}

func (c *Config) removalSettings() table {
	const effect = " reaches replicas and the AOF as UNLINK and not as DEL. Gyre itself frees large values in slices either way."
	lazy := func(field *Lazy) value { return boolean((*bool)(field)) }
	return table{
		{name: "lazyfree-lazy-eviction", def: "no", value: lazy(&c.Removals.Eviction),
			doc: "Whether an eviction" + effect},
		{name: "lazyfree-lazy-expire", def: "no", value: lazy(&c.Removals.Expiry),
			doc: "Whether an expiry" + effect},
		{name: "lazyfree-lazy-server-del", def: "no", value: lazy(&c.Removals.SideEffect),
			doc: "Whether a key's removal by SPOP with a count, or by RESTORE with a past deadline," + effect},
	}
}
