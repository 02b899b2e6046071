// Package elastic has a map that shrinks. Go's own keeps the memory of its largest size, and a walk
// over it takes as long as it did then. A Map belongs to one goroutine.
package elastic

import (
	"iter"
	"maps"
)

const (
	// sparseness is how many times smaller than its peak a Map gets before it is copied.
	sparseness = 16
	leastPeak  = 128
)

// Map costs memory and time in proportion to what it holds now. The zero value is empty.
type Map[K comparable, V any] struct {
	items map[K]V
	peak  int // the most that items has held
	moves int // how often items has been replaced
}

// Len returns the number of keys.
func (m *Map[K, V]) Len() int { return len(m.items) }

// Get returns a key's value, or the zero value.
func (m *Map[K, V]) Get(key K) V { return m.items[key] }

// Set adds a key, or replaces its value.
func (m *Map[K, V]) Set(key K, value V) {
	if m.items == nil {
		m.items = map[K]V{}
	}
	m.items[key] = value
	m.peak = max(m.peak, len(m.items))
}

// Delete removes a key, if it is there.
func (m *Map[K, V]) Delete(key K) {
	if delete(m.items, key); m.peak >= leastPeak && len(m.items) <= m.peak/sparseness {
		smaller := make(map[K]V, len(m.items))
		maps.Copy(smaller, m.items)
		m.items, m.peak = smaller, len(smaller)
		m.moves++
	}
}

// Keys yields the keys in no order. Any may be deleted meanwhile, and is then not yielded.
func (m *Map[K, V]) Keys() iter.Seq[K] {
	return func(yield func(K) bool) {
		moves := m.moves
		for key := range m.items {
			if m.moves != moves { // The walk is over an old copy.
				if _, ok := m.items[key]; !ok {
					continue
				}
			}
			if !yield(key) {
				return
			}
		}
	}
}
