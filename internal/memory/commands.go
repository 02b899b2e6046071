package memory

import . "gyre/internal/command"

// Commands declares the family.
func (r *Reporter) Commands() Group {
	const report = Nondeterministic + " request_policy:all_shards response_policy:special"
	return Group{Name: "server", Specs: []Spec{
		{Name: "memory", Arity: -2, Since: "4.0.0", Summary: "Tells where memory goes."},
		{Name: "memory|usage", Arity: -3, Flags: ReadOnly, Keys: Key(2, RO), Run: keyUsage,
			Since: "4.0.0", Syntax: "key [SAMPLES count]", Summary: "Tells how many bytes a key and its value take, without sampling."},
		{Name: "memory|stats", Arity: 2, Run: r.stats, Tips: report,
			Since: "4.0.0", Summary: "Breaks the server's memory down."},
		{Name: "memory|doctor", Arity: 2, Run: r.doctor, Tips: report,
			Since: "4.0.0", Summary: "Describes what is amiss with memory, and what to do."},
		{Name: "memory|malloc-stats", Arity: 2, Run: r.allocatorStats, Tips: report,
			Since: "4.0.0", Summary: "Describes the allocator's heap."},
		{Name: "memory|purge", Arity: 2, Run: r.purge, Tips: ToAllShards,
			Since: "4.0.0", Summary: "Compacts the data and gives free memory back, while other clients wait."},
		Help("memory", "4.0.0"),
	}}
}

func keyUsage(c *Call) error {
	for i := 3; i < len(c.Args); i += 2 {
		if i+1 == len(c.Args) || !Is(c.Args[i], "samples") {
			return ErrSyntax
		}
		if samples, err := c.IntArg(i + 1); err != nil {
			return err
		} else if samples < 0 {
			return ErrSyntax
		}
	}
	e := c.DB.Peek(c.Args[2])
	if !e.Exists() {
		return c.Null()
	}
	return c.Int(e.Size())
}

func (r *Reporter) purge(c *Call) error {
	c.Keyspace.Purge()
	r.host.Release()
	return c.OK()
}
