package streamcmd

import (
	"bytes"

	"gyre/internal/command"
	"gyre/keyspace"
)

const (
	errZeroID    command.Error = "ERR The ID specified in XADD must be greater than 0-0"
	errNotAbove  command.Error = "ERR The ID specified in XADD is equal or smaller than the target stream top item"
	errExhausted command.Error = "ERR The stream has exhausted the last possible ID, unable to add more items"
	errTooLarge  command.Error = "ERR Elements are too large to be stored"
)

// addition holds XADD's arguments.
type addition struct {
	trimming
	existingOnly        bool
	idIndex             int
	id                  streamID
	autoMillis, autoSeq bool
}

func (a *addition) parse(c *command.Call) error {
	i := 2
	for i < len(c.Args) {
		next, err := a.parseOption(c, i)
		if err != nil {
			return err
		}
		if next > i {
			i = next
		} else if command.Is(c.Args[i], "nomkstream") {
			a.existingOnly = true
			i++
		} else if err := a.parseID(c.Args[i]); err != nil {
			return err
		} else {
			break
		}
	}
	a.idIndex = i
	if err := a.settle(c, false); err != nil {
		return err
	}
	if words := len(c.Args) - i - 1; words < 2 || words%2 != 0 {
		return c.Spec.WrongArity()
	}
	if !a.autoSeq && a.id == (streamID{}) {
		return errZeroID
	}
	return nil
}

func (a *addition) parseID(text []byte) (err error) {
	if string(text) == "*" {
		a.autoMillis, a.autoSeq = true, true
		return nil
	}
	if millis, ok := bytes.CutSuffix(text, []byte("-*")); ok && len(text) <= maxIDText && bytes.IndexByte(millis, '-') < 0 {
		text, a.autoSeq = millis, true
	}
	a.id, err = parseID(text)
	return err
}

// chooseID returns the ID for the entry after last.
func (a *addition) chooseID(last streamID, now int64) (streamID, error) {
	id := a.id
	next, ok := last.Next()
	switch {
	case !ok:
		return id, errExhausted
	case a.autoMillis && uint64(now) <= last.Millis:
		return next, nil
	case a.autoMillis:
		id.Millis = uint64(now)
	case a.autoSeq && id.Millis == next.Millis:
		id = next
	}
	if !last.Less(id) {
		return id, errNotAbove
	}
	return id, nil
}

func xadd(c *command.Call) error {
	var a addition
	if err := a.parse(c); err != nil {
		return err
	}
	s, err := write(c, 1)
	if err != nil {
		return err
	}
	if a.existingOnly && !s.Exists() {
		return c.Null()
	}
	id, err := a.chooseID(s.Info().LastID, c.Now())
	if err != nil {
		return err
	}
	pairs, size := c.Args[a.idIndex+1:], 0
	for _, text := range pairs {
		size += len(text)
	}
	if size > keyspace.MaxStreamEntry {
		return errTooLarge
	}

	s.Append(id, pairs)
	c.Changed(&s.Entry, keyspace.StreamEvent, "xadd", 1)
	if a.strategy != nil && s.Trim(a.StreamTrim) > 0 {
		c.Changed(&s.Entry, keyspace.StreamEvent, "xtrim", 0)
	}
	text := idText(id)
	if (a.autoSeq || a.WholeNodes) && c.Journal.On() {
		a.journal(c, &s, text)
	}
	return c.Bulk(text)
}

// journal records the request with the ID that was chosen and an exact trim.
func (a *addition) journal(c *command.Call, s *keyspace.Stream, id []byte) {
	options := c.Args[2:a.idIndex]
	if a.WholeNodes {
		options = [][]byte{a.strategy, []byte("="), a.exactThreshold(make([]byte, 0, 48), s)}
	}
	c.EffectParts("XADD", c.Args[1:2], options, [][]byte{id}, c.Args[a.idIndex+1:])
}
