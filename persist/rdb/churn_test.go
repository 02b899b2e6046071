package rdb

import (
	"bytes"
	"math/rand/v2"
	"strconv"

	"gyre/keyspace"
)

const (
	churnKeys    = 18   // in each database, besides the crowd
	churnMembers = 2500 // which make a collection large
	crowdSize    = 3000 // keys, which fill several segments
)

// churn changes a keyspace at random, in every way that a command can.
type churn struct {
	*rand.Rand
	ks *keyspace.Keyspace
}

func decimal(n int) []byte { return strconv.AppendInt(nil, int64(n), 10) }

func (c churn) db() *keyspace.DB { return c.ks.DB(c.IntN(c.ks.Databases())) }
func (c churn) key() []byte      { return decimal(c.IntN(churnKeys)) }

// member is short for a small n, so that small collections stay packed.
func member(n int) []byte {
	if n < 20 {
		return decimal(n)
	}
	return append(bytes.Repeat([]byte("m"), min(n-19, 120)), decimal(n)...)
}

func (c churn) value() []byte { return bytes.Repeat(decimal(c.IntN(1000)), c.IntN(12)) }

func (c churn) deadline() int64 {
	return []int64{keyspace.NoDeadline, c.ks.Now() + c.Int64N(200), c.ks.Now() + 1e9}[c.IntN(3)]
}

func (c churn) step() {
	c.ks.SetNow(c.ks.Now() + 1)
	switch db, key, op := c.db(), c.key(), c.IntN(200); {
	case op < 160:
		c.edit(db.Write(key))
	case op < 164:
		e := db.Peek(key)
		e.Delete()
	case op < 168:
		if e := db.Write(key); e.Exists() {
			e.SetDeadline(c.deadline())
		}
	case op < 176:
		c.transfer(db, key)
	case op < 180:
		db.Frozen(key)
	case op < 184:
		c.ks.ExpireDue()
	case op < 190:
		c.ks.Tidy()
	case op < 193:
		c.ks.Swap(0, 1)
	case op < 199:
		c.crowd(db)
	case c.IntN(3) == 0:
		db.Flush()
	}
}

// transfer is RENAME, MOVE or COPY.
func (c churn) transfer(db *keyspace.DB, key []byte) {
	toDB, toKey := c.db(), c.key()
	if toDB == db && bytes.Equal(key, toKey) {
		return
	}
	open, transfer := db.Write, (*keyspace.Entry).MoveTo
	if c.IntN(2) == 0 {
		open, transfer = db.Read, (*keyspace.Entry).CopyTo
	}
	if from, to := open(key), toDB.Peek(toKey); from.Exists() {
		transfer(&from, &to)
	}
}

// crowd adds or removes enough keys to split or merge the table's segments.
func (c churn) crowd(db *keyspace.DB) {
	add, deadline := c.IntN(2) == 0, c.deadline()
	for i := range c.IntN(crowdSize) {
		if e := db.Peek(decimal(churnKeys + i)); add {
			e.SetString(c.value(), deadline)
		} else {
			e.Delete()
		}
	}
}

// edit adds or removes a run of members: a few, or enough to change the value's form.
func (c churn) edit(e keyspace.Entry) {
	kind, add := e.Type(), c.IntN(3) > 0 || !e.Exists()
	if kind == keyspace.TypeNone {
		kind = keyspace.TypeString + keyspace.Type(c.IntN(6))
	}
	from, n := c.IntN(20), 1+c.IntN(5)
	switch size := c.IntN(12); {
	case size == 0:
		from, n = 0, churnMembers-c.IntN(20)
	case size < 4 && e.Exists():
		from, n = c.IntN(churnMembers), c.IntN(200)
	}
	switch kind {
	case keyspace.TypeString:
		c.editString(&e, add, n)
	case keyspace.TypeList:
		c.editList(&keyspace.List{Entry: e}, add, from, n)
	case keyspace.TypeSet:
		c.editSet(&keyspace.Set{Entry: e}, add, from, n)
	case keyspace.TypeHash:
		c.editHash(&keyspace.Hash{Entry: e}, add, from, n)
	case keyspace.TypeSortedSet:
		c.editSortedSet(&keyspace.SortedSet{Entry: e}, add, from, n)
	case keyspace.TypeStream:
		c.editStream(&keyspace.Stream{Entry: e}, add, n)
	}
}

func (c churn) editString(e *keyspace.Entry, grow bool, n int) {
	if !grow {
		e.SetString(c.value(), c.deadline())
		return
	}
	value := e.GrowString(1 + c.IntN(1+n*n/4)) // at times more than maxWholeString
	value[c.IntN(len(value))]++
}

func (c churn) editList(l *keyspace.List, add bool, from, n int) {
	end := keyspace.ListEnd(c.IntN(2))
	if l.Exists() {
		l.Set(c.IntN(l.Len()), c.value())
	}
	if !add {
		l.Drop(end, min(n+1, l.Len()))
		return
	}
	for i := range n {
		l.Push(end, member(from+i))
	}
}

func (c churn) editSet(s *keyspace.Set, add bool, from, n int) {
	if !add && n > 0 && n < s.Len() && c.IntN(2) == 0 {
		s.PopSome(n, func(keyspace.Item) {})
		return
	}
	for i := range n {
		if add {
			s.Add(member(from + i))
		} else {
			s.Remove(member(from + i))
		}
	}
}

func (c churn) editHash(h *keyspace.Hash, add bool, from, n int) {
	for i := range n {
		if add {
			h.Put(member(from+i), c.value())
		} else {
			h.Remove(member(from + i))
		}
	}
}

func (c churn) editSortedSet(z *keyspace.SortedSet, add bool, from, n int) {
	if !add && c.IntN(2) == 0 {
		z.RemoveRange(min(from, z.Len()), min(from+n, z.Len()))
		return
	}
	for i := range n {
		if add {
			z.Add(member(from+i), float64(c.IntN(1000))/4, keyspace.AddOptions{})
		} else if z.Exists() {
			z.Remove(member(from + i))
		}
	}
}

func (c churn) editStream(s *keyspace.Stream, add bool, n int) {
	name, now := decimal(c.IntN(2)), c.ks.Now()
	if !add {
		if c.IntN(4) == 0 {
			s.RemoveGroup(name)
		}
		for at := s.Info().FirstID; n > 0; n, at.Millis = n-1, at.Millis+1 {
			s.Remove(at)
		}
		return
	}
	if _, ok := s.Group(name); !ok {
		s.AddGroup(name, keyspace.StreamID{}, keyspace.StreamUnknown)
	}
	g, _ := s.Group(name)
	consumer, ok := g.Consumer(name)
	if !ok {
		consumer = g.AddConsumer(name, now, now)
	}
	for i := range n {
		g.LastID = keyspace.StreamID{Millis: s.Info().LastID.Millis + 1}
		s.Append(g.LastID, [][]byte{c.value(), member(i)})
		if i%8 == 0 {
			g.Assign(consumer, g.LastID, now, 1)
		}
	}
}
