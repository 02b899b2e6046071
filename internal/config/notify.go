package config

import (
	"slices"

	"gyre/keyspace"
)

// Notify says which events on keys are published, and where.
type Notify struct {
	Classes        keyspace.Class
	ByKey, ByEvent bool // on __keyspace@ and __keyevent@ channels
}

const (
	// moduleEvents never happen, but the letter for them is kept.
	moduleEvents = keyspace.NewEvent << 1
	usualEvents  = (keyspace.MissEvent - 1) | moduleEvents
)

type classLetter struct {
	letter byte
	class  keyspace.Class
}

// classLetters are in the order that CONFIG GET has.
func classLetters() []classLetter {
	return []classLetter{
		{'A', usualEvents}, {'g', keyspace.GenericEvent}, {'$', keyspace.StringEvent}, {'l', keyspace.ListEvent},
		{'s', keyspace.SetEvent}, {'h', keyspace.HashEvent}, {'z', keyspace.SortedSetEvent}, {'x', keyspace.ExpiredEvent},
		{'e', keyspace.EvictedEvent}, {'t', keyspace.StreamEvent}, {'d', moduleEvents}, {'n', keyspace.NewEvent},
		{'K', 0}, {'E', 0}, {'m', keyspace.MissEvent},
	}
}

type notifyValue struct{ field *Notify }

func (notifyValue) syntax() string { return "<letters of Ag$lshzxeKEtmdn>" }

func (v notifyValue) String() string {
	var text []byte
	left := v.field.Classes
	for _, l := range classLetters() {
		if l.class != 0 && left&l.class == l.class || l.letter == 'K' && v.field.ByKey || l.letter == 'E' && v.field.ByEvent {
			text, left = append(text, l.letter), left&^l.class
		}
	}
	return string(text)
}

func (v notifyValue) parse(text string) error {
	var n Notify
	letters := classLetters()
	for _, c := range []byte(text) {
		i := slices.IndexFunc(letters, func(l classLetter) bool { return l.letter == c })
		if i < 0 {
			return refusal("Invalid event class character. Use 'Ag$lshzxeKEtmdn'.")
		}
		n = Notify{n.Classes | letters[i].class, n.ByKey || c == 'K', n.ByEvent || c == 'E'}
	}
	*v.field = n
	return nil
}
