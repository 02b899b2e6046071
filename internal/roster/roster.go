// Package roster records who is interested in what: clients in keys, channels
// or patterns. It can be asked from either side, in time that does not depend
// on the rest of its contents.
package roster

import (
	"iter"
	"maps"

	"gyre/internal/elastic"
)

// Roster relates topics to members, and keeps a topic's members in the order
// they joined. The zero value is empty.
type Roster[T, M comparable] struct {
	topics  elastic.Map[T, *queue[M]]
	members map[M]map[T]*seat[M]
}

type queue[M any] struct {
	first, last *seat[M]
	len         int
}

type seat[M any] struct {
	member     M
	prev, next *seat[M]
	vacated    bool
}

// Join adds m to a topic and reports whether it was not yet there.
func (r *Roster[T, M]) Join(topic T, m M) bool {
	if r.Has(topic, m) {
		return false
	}
	if r.members == nil {
		r.members = map[M]map[T]*seat[M]{}
	}
	q := r.topics.Get(topic)
	if q == nil {
		q = &queue[M]{}
		r.topics.Set(topic, q)
	}
	s := &seat[M]{member: m, prev: q.last}
	if q.last != nil {
		q.last.next = s
	} else {
		q.first = s
	}
	q.last = s
	q.len++
	if r.members[m] == nil {
		r.members[m] = map[T]*seat[M]{}
	}
	r.members[m][topic] = s
	return true
}

// Leave takes m out of a topic and reports whether it was there.
func (r *Roster[T, M]) Leave(topic T, m M) bool {
	seats := r.members[m]
	s := seats[topic]
	if s == nil {
		return false
	}
	if delete(seats, topic); len(seats) == 0 {
		delete(r.members, m)
	}
	q := r.topics.Get(topic)
	if s.prev != nil {
		s.prev.next = s.next
	} else {
		q.first = s.next
	}
	if s.next != nil {
		s.next.prev = s.prev
	} else {
		q.last = s.prev
	}
	s.vacated = true // It keeps next, for a walk that stands on it.
	if q.len--; q.len == 0 {
		r.topics.Delete(topic)
	}
	return true
}

// LeaveAll takes m out of every topic.
func (r *Roster[T, M]) LeaveAll(m M) {
	for topic := range r.members[m] {
		r.Leave(topic, m)
	}
}

// Has reports whether m has joined a topic.
func (r *Roster[T, M]) Has(topic T, m M) bool { return r.members[m][topic] != nil }

// Len returns the number of topics that have members.
func (r *Roster[T, M]) Len() int { return r.topics.Len() }

// Topics yields the topics that have members.
func (r *Roster[T, M]) Topics() iter.Seq[T] { return r.topics.Keys() }

// CountTopics returns the number of topics that m has joined.
func (r *Roster[T, M]) CountTopics(m M) int { return len(r.members[m]) }

// TopicsOf yields the topics that m has joined. It may leave them meanwhile.
func (r *Roster[T, M]) TopicsOf(m M) iter.Seq[T] { return maps.Keys(r.members[m]) }

// Count returns the number of members of a topic.
func (r *Roster[T, M]) Count(topic T) int {
	if q := r.topics.Get(topic); q != nil {
		return q.len
	}
	return 0
}

// Members yields a topic's members, earliest first. Any may leave meanwhile.
func (r *Roster[T, M]) Members(topic T) iter.Seq[M] {
	return func(yield func(M) bool) {
		q := r.topics.Get(topic)
		if q == nil {
			return
		}
		for s := q.first; s != nil; s = s.next {
			if !s.vacated && !yield(s.member) {
				return
			}
		}
	}
}
