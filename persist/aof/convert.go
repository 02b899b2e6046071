package aof

import (
	"io"
	"iter"

	"gyre/internal/listpack"
	"gyre/keyspace"
	"gyre/persist/rdb"
	"gyre/resp"
)

// batchSize is the most members that one command adds.
const batchSize = 64

// commandsFromRDB writes the commands that rebuild the data in an RDB stream.
// It holds one value at a time, in a keyspace of its own, so any goroutine may
// call it.
func commandsFromRDB(w io.Writer, r io.Reader) error {
	c := converter{to: w, db: -1}
	scratch := newScratch()
	defer scratch.Close()
	_, err := rdb.Load(r, scratch, rdb.LoadOptions{KeepExpired: true, Discard: true, Function: c.function, Each: c.key})
	c.flush()
	if c.err != nil {
		return c.err
	}
	return err
}

// newScratch returns a keyspace in which to build values that are not kept.
func newScratch() *keyspace.Keyspace {
	return keyspace.New(1, func(*keyspace.DB, []byte, keyspace.Event) {})
}

type converter struct {
	to     io.Writer
	err    error // the first failure to write
	out    resp.Writer
	digits listpack.Digits
	db     int
}

func (c *converter) flush() {
	if c.err == nil && len(c.out.Buf) > 0 {
		_, c.err = c.to.Write(c.out.Buf)
	}
	c.out.Buf = c.out.Buf[:0]
}

// start begins a command with its first words. The caller adds as many more as it says.
func (c *converter) start(more int, words ...string) {
	if len(c.out.Buf) >= 64<<10 {
		c.flush()
	}
	c.out.Array(len(words) + more)
	for _, word := range words {
		c.out.BulkString(word)
	}
}

// startOn is start for a command whose first argument is a key.
func (c *converter) startOn(name string, key []byte, more int) {
	c.start(1+more, name)
	c.out.Bulk(key)
}

func (c *converter) item(item keyspace.Item) { c.out.Bulk(item.Bytes(&c.digits)) }

func (c *converter) function(code []byte) error {
	c.start(1, "FUNCTION", "LOAD")
	c.out.Bulk(code)
	return c.err
}

func (c *converter) key(db int, key []byte, value keyspace.Entry) error {
	if db != c.db {
		c.db = db
		c.start(1, "SELECT")
		c.out.BulkInt(int64(db))
	}
	switch value.Type() {
	case keyspace.TypeString:
		c.startOn("SET", key, 1)
		c.out.Bulk(value.Bytes())
	case keyspace.TypeList:
		list := keyspace.List{Entry: value}
		c.items(batches{name: "RPUSH", key: key, left: list.Len()}, list.All())
	case keyspace.TypeSet:
		set := keyspace.Set{Entry: value}
		c.items(batches{name: "SADD", key: key, left: set.Len()}, set.All())
	case keyspace.TypeHash:
		c.hash(key, &keyspace.Hash{Entry: value})
	case keyspace.TypeSortedSet:
		c.sortedSet(key, &keyspace.SortedSet{Entry: value})
	case keyspace.TypeStream:
		c.stream(key, &keyspace.Stream{Entry: value})
	}
	if deadline := value.Deadline(); deadline != keyspace.NoDeadline {
		c.startOn("PEXPIREAT", key, 1)
		c.out.BulkInt(deadline)
	}
	return c.err
}

// batches spreads the members of a collection over commands.
type batches struct {
	name       string
	key        []byte
	left, room int // members still to come, in all and in the current command
}

// member makes way for a member of so many words.
func (c *converter) member(b *batches, words int) {
	if b.room == 0 {
		b.room = min(b.left, batchSize)
		c.startOn(b.name, b.key, b.room*words)
	}
	b.left--
	b.room--
}

func (c *converter) items(b batches, all iter.Seq[keyspace.Item]) {
	for item := range all {
		c.member(&b, 1)
		c.item(item)
	}
}

func (c *converter) hash(key []byte, h *keyspace.Hash) {
	b := batches{name: "HSET", key: key, left: h.Len()}
	for field, value := range h.All() {
		c.member(&b, 2)
		c.item(field)
		c.item(value)
	}
}

func (c *converter) sortedSet(key []byte, z *keyspace.SortedSet) {
	b := batches{name: "ZADD", key: key, left: z.Len()}
	for member, score := range z.Range(0, z.Len(), false) {
		c.member(&b, 2)
		c.out.Double(score)
		c.item(member)
	}
}
