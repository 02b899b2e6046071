package command

import (
	"gyre/internal/num"
	"gyre/keyspace"
)

// KeyUse says what a command does with a key.
type KeyUse uint16

// A key spec has one of the first four, which say how the value is opened, and
// any of the next four, which say what the client achieves.
const (
	RO KeyUse = 1 << iota // read
	RW                    // read and changed
	OW                    // overwritten
	RM                    // removed
	Access
	Update
	Insert
	Delete
	NotKey        // a shard channel: routed like a key, but not one
	Incomplete    // the spec may miss keys
	VariableFlags // the use depends on options
)

// Names returns Redis' names for the uses.
func (u KeyUse) Names() []string {
	return bitNames(uint64(u), "RO RW OW RM access update insert delete not_key incomplete variable_flags")
}

// KeySpec describes a run of keys among a command's arguments. One with no
// Index stands for keys that only Spec.FindKeys can find.
type KeySpec struct {
	Use KeyUse

	// The run begins at Index or, if Keyword is set, after the first such word
	// from Index on. A negative Index searches backwards from the end.
	Index   int
	Keyword string

	// If Counted, the run begins with the number of keys that follow.
	// Otherwise it ends Last arguments after its beginning, or, if Last is
	// negative, that far from the end. A Limit of n takes 1/n of the remaining arguments.
	Counted           bool
	Last, Step, Limit int
}

// Key declares that argument i is a key.
func Key(i int, use KeyUse) []KeySpec { return KeyRange(i, i, use) }

// KeyRange declares that the arguments from first to last are keys. A negative
// last counts from the end.
func KeyRange(first, last int, use KeyUse) []KeySpec {
	if last >= 0 {
		last -= first
	}
	return []KeySpec{{Use: use, Index: first, Last: last, Step: 1}}
}

// CountedKeys declares that argument i is the number of keys that follow it.
func CountedKeys(i int, use KeyUse) []KeySpec {
	return []KeySpec{{Use: use, Index: i, Counted: true, Step: 1}}
}

// Place is a key in a database, in a form that can be kept and compared.
type Place struct {
	DB  *keyspace.DB
	Key string
}

// KeyRef is a key in a request.
type KeyRef struct {
	Index int
	Use   KeyUse
}

// AppendKeys appends the keys of a request that has the right arity. If they
// cannot be told, as with a bad count, it appends none and reports false.
func (s *Spec) AppendKeys(keys []KeyRef, args [][]byte) ([]KeyRef, bool) {
	if s.FindKeys != nil {
		return s.FindKeys(keys, args), true
	}
	had := len(keys)
	for i := range s.Keys {
		k := &s.Keys[i]
		first, last, ok := k.locate(args)
		if !ok {
			return keys[:had], false
		}
		for at := first; at <= last && k.Use&NotKey == 0; at += k.Step {
			keys = append(keys, KeyRef{at, k.Use})
		}
	}
	return keys, true
}

func (k *KeySpec) locate(args [][]byte) (first, last int, ok bool) {
	if first = k.begin(args); first == 0 {
		return 0, -1, true
	}
	switch {
	case k.Counted:
		n, ok := num.ParseInt(args[first])
		return first + 1, first + int(n), ok && n >= 0 && n < int64(len(args)-first)
	case k.Last >= 0:
		last = first + k.Last
	case k.Limit > 0:
		last = first + (len(args)-first)/k.Limit + k.Last
	default:
		last = len(args) + k.Last
	}
	return first, last, first <= last && last < len(args)
}

// begin returns the index where the run begins, or zero if it is absent.
func (k *KeySpec) begin(args [][]byte) int {
	if k.Keyword == "" {
		return k.Index
	}
	i, step := k.Index, 1
	if i < 0 {
		i, step = len(args)+i, -1
	}
	for ; 0 < i && i < len(args)-1; i += step {
		if Is(args[i], k.Keyword) {
			return i + 1
		}
	}
	return 0
}

// LegacyRange describes the keys as clients from before key specs expect: a
// first and last index and a step. If complete is false it leaves some out.
func (s *Spec) LegacyRange() (first, last, step int, complete bool) {
	complete = true
	for _, k := range s.Keys {
		end := k.Last
		if end >= 0 {
			end += k.Index
		}
		switch {
		case k.Index == 0 || k.Keyword != "" || k.Counted:
			complete = false
		case first == 0:
			first, last, step = k.Index, end, k.Step
		case k.Index == last+1 && k.Step == 1:
			last = end
		default:
			complete = false
		}
		complete = complete && k.Use&Incomplete == 0
	}
	return first, last, step, complete
}
