// Package pubsub implements channels, patterns and shard channels, and publishes
// keyspace notifications on them. It belongs to the event loop.
package pubsub

import (
	"strconv"

	"gyre/internal/client"
	"gyre/internal/config"
	"gyre/internal/glob"
	"gyre/internal/info"
	"gyre/internal/roster"
	"gyre/keyspace"
)

// Broker knows who subscribes to what. The zero value has no subscribers.
type Broker struct {
	channels, patterns, shards topics
}

type topics = roster.Roster[string, *client.Client]

// publish sends a message to a channel's subscribers and returns their number.
func (b *Broker) publish(channel, message []byte) int {
	n := deliver(&b.channels, "message", channel, message)
	for pattern := range b.patterns.Topics() {
		if !glob.Match([]byte(pattern), channel) {
			continue
		}
		for cl := range b.patterns.Members(pattern) {
			w := cl.Pushes()
			w.Push(4)
			w.BulkString("pmessage")
			w.BulkString(pattern)
			w.Bulk(channel)
			w.Bulk(message)
			cl.EndPush()
			n++
		}
	}
	return n
}

func deliver(t *topics, kind string, channel, message []byte) (n int) {
	for cl := range t.Members(string(channel)) {
		w := cl.Pushes()
		w.Push(3)
		w.BulkString(kind)
		w.Bulk(channel)
		w.Bulk(message)
		cl.EndPush()
		n++
	}
	return n
}

// Notify publishes an event on a key.
func (b *Broker) Notify(where config.Notify, db *keyspace.DB, key []byte, event keyspace.Event) {
	if b.channels.Len()+b.patterns.Len() == 0 {
		return
	}
	channel := func(prefix string, name []byte) []byte {
		text := strconv.AppendInt(append(make([]byte, 0, 128), prefix...), int64(db.Index()), 10)
		return append(append(text, "__:"...), name...)
	}
	if where.ByKey {
		b.publish(channel("__keyspace@", key), []byte(event.Name))
	}
	if where.ByEvent {
		b.publish(channel("__keyevent@", []byte(event.Name)), key)
	}
}

// Every reports whether each of a client's subscriptions passes a test.
func (b *Broker) Every(cl *client.Client, test func(name string, isPattern bool) bool) bool {
	for _, t := range [...]*topics{&b.channels, &b.patterns, &b.shards} {
		for name := range t.TopicsOf(cl) {
			if !test(name, t == &b.patterns) {
				return false
			}
		}
	}
	return true
}

// Forget ends a client's subscriptions without telling it.
func (b *Broker) Forget(cl *client.Client) {
	b.channels.LeaveAll(cl)
	b.patterns.LeaveAll(cl)
	b.shards.LeaveAll(cl)
	cl.RefundAll(client.Subscriptions)
	b.recount(cl)
}

func (b *Broker) recount(cl *client.Client) {
	cl.Channels, cl.Patterns, cl.ShardChannels = b.channels.CountTopics(cl), b.patterns.CountTopics(cl), b.shards.CountTopics(cl)
	cl.Set(client.Subscribed, cl.Channels+cl.Patterns+cl.ShardChannels > 0)
}

// Info writes the broker's fields of INFO stats.
func (b *Broker) Info(r *info.Report) {
	r.Field("pubsub_channels", b.channels.Len())
	r.Field("pubsub_patterns", b.patterns.Len())
	r.Field("pubsubshard_channels", b.shards.Len())
}
