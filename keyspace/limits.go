package keyspace

// Limits says up to what size collections stay packed. They apply from a
// collection's next change on, and mean what Redis' settings of like names do.
type Limits struct {
	HashEntries, HashValue           int64
	SetIntegers                      int64
	SetEntries, SetValue             int64
	SortedSetEntries, SortedSetValue int64
	// ListSize is the entries in a chunk, or from -1 to -5 a size from 4 to 64 KiB.
	ListSize int64
	// ListLoneElement, unless zero, is the size from which an element that enters
	// a list of chunks shares its chunk with no other. It is an aid to tests.
	ListLoneElement int64
	// A stream's chunk is closed at either of these. Zero is no limit.
	StreamBytes, StreamEntries int64
}

// maxPack bounds a pack whatever the limits are, well within its 32-bit size.
const maxPack = 1 << 30

func defaultLimits() Limits {
	return Limits{
		HashEntries: 512, HashValue: 64,
		SetIntegers: 512, SetEntries: 128, SetValue: 64,
		SortedSetEntries: 128, SortedSetValue: 64,
		ListSize:    -2,
		StreamBytes: 4096, StreamEntries: 100,
	}
}

// SetLimits replaces the limits, which start as Redis' defaults.
func (ks *Keyspace) SetLimits(limits Limits) { ks.limits = limits }
