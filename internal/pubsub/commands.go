package pubsub

import (
	"slices"

	"gyre/internal/client"
	. "gyre/internal/command"
	"gyre/internal/glob"
)

// Commands declares the family.
func (b *Broker) Commands() Group {
	const (
		ask     = PubSub | Loading | Stale
		listen  = ask | NoScript | Subscribed
		publish = ask | Fast | MayReplicate
	)
	return Group{Name: "pubsub", Specs: []Spec{
		{Name: "subscribe", Arity: -2, Flags: listen, Run: b.subscribe(&b.channels),
			Since: "2.0.0", Syntax: "channel ...", Summary: "Starts receiving the messages of channels."},
		{Name: "psubscribe", Arity: -2, Flags: listen, Run: b.subscribe(&b.patterns),
			Since: "2.0.0", Syntax: "pattern ...", Summary: "Starts receiving the messages of all channels that match patterns."},
		{Name: "ssubscribe", Arity: -2, Flags: listen, Keys: KeyRange(1, -1, NotKey), Run: b.subscribe(&b.shards),
			Since: "7.0.0", Syntax: "shardchannel ...", Summary: "Starts receiving the messages of shard channels."},
		{Name: "unsubscribe", Arity: -1, Flags: listen, Run: b.unsubscribe(&b.channels),
			Since: "2.0.0", Syntax: "[channel ...]", Summary: "Leaves some channels, or all."},
		{Name: "punsubscribe", Arity: -1, Flags: listen, Run: b.unsubscribe(&b.patterns),
			Since: "2.0.0", Syntax: "[pattern ...]", Summary: "Leaves some patterns, or all."},
		{Name: "sunsubscribe", Arity: -1, Flags: listen, Keys: KeyRange(1, -1, NotKey), Run: b.unsubscribe(&b.shards),
			Since: "7.0.0", Syntax: "[shardchannel ...]", Summary: "Leaves some shard channels, or all."},
		{Name: "publish", Arity: 3, Flags: publish, Run: b.publishCommand,
			Since: "2.0.0", Syntax: "channel message", Summary: "Sends a message to a channel."},
		{Name: "spublish", Arity: 3, Flags: publish, Keys: Key(1, NotKey), Run: b.spublish,
			Since: "7.0.0", Syntax: "shardchannel message", Summary: "Sends a message to a shard channel."},

		{Name: "pubsub", Arity: -2, Since: "2.8.0", Summary: "Describes subscriptions."},
		{Name: "pubsub|channels", Arity: -2, Flags: ask, Run: list(&b.channels),
			Since: "2.8.0", Syntax: "[pattern]", Summary: "Lists the channels that have subscribers."},
		{Name: "pubsub|shardchannels", Arity: -2, Flags: ask, Run: list(&b.shards),
			Since: "7.0.0", Syntax: "[pattern]", Summary: "Lists the shard channels that have subscribers."},
		{Name: "pubsub|numsub", Arity: -2, Flags: ask, Run: count(&b.channels),
			Since: "2.8.0", Syntax: "[channel ...]", Summary: "Counts the subscribers of channels."},
		{Name: "pubsub|shardnumsub", Arity: -2, Flags: ask, Run: count(&b.shards),
			Since: "7.0.0", Syntax: "[shardchannel ...]", Summary: "Counts the subscribers of shard channels."},
		{Name: "pubsub|numpat", Arity: 2, Flags: ask, Run: func(c *Call) error { return c.Count(b.patterns.Len()) },
			Since: "2.8.0", Summary: "Counts the patterns that have subscribers."},
		Help("pubsub", "6.2.0"),
	}}
}

func (b *Broker) subscribe(t *topics) Handler {
	return func(c *Call) error {
		if t == &b.shards && !c.MayBlock {
			return Error("ERR SSUBSCRIBE isn't allowed for a DENY BLOCKING client")
		}
		for _, name := range c.Args[1:] {
			if cl := client.Of(c); t.Join(string(name), cl) {
				cl.Charge(client.Subscriptions, len(name))
			}
			b.confirm(c, t, name)
		}
		return nil
	}
}

func (b *Broker) unsubscribe(t *topics) Handler {
	return func(c *Call) error {
		cl, names := client.Of(c), c.Args[1:]
		if len(names) == 0 {
			names = nil
			for _, name := range slices.Sorted(t.TopicsOf(cl)) {
				names = append(names, []byte(name))
			}
		}
		if len(names) == 0 {
			b.confirm(c, t, nil)
		}
		for _, name := range names {
			if t.Leave(string(name), cl) {
				cl.Refund(client.Subscriptions, len(name))
			}
			b.confirm(c, t, name)
		}
		return nil
	}
}

// confirm tells a client of a change to its subscriptions, even if it has turned replies off.
func (b *Broker) confirm(c *Call, t *topics, name []byte) {
	cl, w := client.Of(c), c.Out
	if cl.Is(client.RepliesOff | client.SkipReply) {
		w = cl.Pushes()
	}
	b.recount(cl)
	w.Push(3)
	w.BulkString(c.Spec.Name)
	if name == nil {
		w.Null()
	} else {
		w.Bulk(name)
	}
	if t == &b.shards {
		w.Int(int64(cl.ShardChannels))
	} else {
		w.Int(int64(cl.Channels + cl.Patterns))
	}
}

func (b *Broker) publishCommand(c *Call) error {
	c.Journal.AppendForReplicas(c.DB.Index(), "PUBLISH", c.Args[1:]...)
	return c.Count(b.publish(c.Args[1], c.Args[2]))
}

func (b *Broker) spublish(c *Call) error {
	c.Journal.AppendForReplicas(c.DB.Index(), "SPUBLISH", c.Args[1:]...)
	return c.Count(deliver(&b.shards, "smessage", c.Args[1], c.Args[2]))
}

func list(t *topics) Handler {
	return func(c *Call) error {
		if len(c.Args) > 3 {
			return c.SubcommandSyntax()
		}
		mark, n := c.Out.Defer(), 0
		for name := range t.Topics() {
			if len(c.Args) == 2 || glob.Match(c.Args[2], []byte(name)) {
				c.Out.BulkString(name)
				n++
			}
		}
		c.Out.SetArray(mark, n)
		return nil
	}
}

func count(t *topics) Handler {
	return func(c *Call) error {
		c.Out.Array(2 * len(c.Args[2:]))
		for _, name := range c.Args[2:] {
			c.Out.Bulk(name)
			c.Out.Int(int64(t.Count(string(name))))
		}
		return nil
	}
}
