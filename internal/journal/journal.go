// Package journal is the one door by which the effects of writes leave: a
// stream of commands that turns one copy of the keyspace into the next,
// whenever and wherever it is replayed.
//
// A Journal belongs to the event loop.
package journal

import (
	"slices"
	"strconv"

	"gyre/resp"
)

const (
	multi = "*1\r\n$5\r\nMULTI\r\n"
	exec  = "*1\r\n$4\r\nEXEC\r\n"

	// anyDB is the database of an effect that concerns none.
	anyDB = -1

	maxKeptBuffer = 4 << 20
)

// Journal collects effects until its owner takes them. The zero value has no
// readers, and so only counts changes.
type Journal struct {
	out        resp.Writer
	on         bool
	replicated bool
	selected   int // one more than the database that the stream has selected

	unitStart   int // in out.Buf
	unitEffects int

	excluded Audience // from the effects now being appended
	spans    []span   // in order

	taken   int64 // bytes
	changes int64
}

// On reports whether effects are being kept.
func (j *Journal) On() bool { return j.on }

// SetOn says whether anyone reads the stream.
func (j *Journal) SetOn(on bool) { j.on = on }

// SetReplicated says whether replicas are among the readers.
func (j *Journal) SetReplicated(yes bool) { j.replicated = yes }

// Selected returns the database that the stream has selected, or 0 if the next
// effect will select one.
func (j *Journal) Selected() int { return max(j.selected-1, 0) }

// InUnit reports whether there are effects that have yet to be committed.
func (j *Journal) InUnit() bool { return j.unitEffects > 0 }

// Reselect makes the next effect name its database, for a reader that joins here.
func (j *Journal) Reselect() { j.selected = 0 }

// Count adds to the number of changes.
func (j *Journal) Count(changes int) { j.changes += int64(changes) }

// Changes returns the number of changes ever counted.
func (j *Journal) Changes() int64 { return j.changes }

// Append adds a command to the current unit.
func (j *Journal) Append(db int, name string, args ...[]byte) {
	j.AppendParts(db, name, args)
}

// AppendParts is Append for arguments that come in several lists.
func (j *Journal) AppendParts(db int, name string, parts ...[][]byte) {
	if !j.on {
		return
	}
	words := 1
	for _, args := range parts {
		words += len(args)
	}
	j.begin(db, words)
	j.out.BulkString(name)
	for _, args := range parts {
		j.appendArgs(args)
	}
}

// AppendRequest is Append for a command whose name is its first argument.
func (j *Journal) AppendRequest(db int, args [][]byte) {
	if j.on {
		j.begin(db, len(args))
		j.appendArgs(args)
	}
}

// AppendForReplicas is Append for a command that changes no data.
func (j *Journal) AppendForReplicas(db int, name string, args ...[]byte) {
	if chosen := j.Audience(); j.replicated && chosen&ToReplicas != 0 {
		j.SetAudience(ToReplicas)
		j.Append(db, name, args...)
		j.SetAudience(chosen)
	}
}

func (j *Journal) begin(db, words int) {
	if db != anyDB && j.selected != db+1 {
		j.selected = db + 1
		var digits [20]byte
		j.out.Buf = resp.AppendCommand(j.out.Buf, []byte("SELECT"), strconv.AppendInt(digits[:0], int64(db), 10))
	}
	j.unitEffects++
	if j.excluded != 0 {
		j.spans = append(j.spans, span{from: len(j.out.Buf), audience: ToAll &^ j.excluded})
	}
	j.out.Array(words)
}

func (j *Journal) appendArgs(args [][]byte) {
	for _, arg := range args {
		j.out.Bulk(arg)
	}
	if j.excluded != 0 {
		j.spans[len(j.spans)-1].to = len(j.out.Buf)
	}
}

// Commit ends a unit: the effects of one command, transaction or script. If
// there are several they are made a transaction, so that no reader sees a part.
// It reports whether there were any.
func (j *Journal) Commit() bool {
	if j.unitEffects > 1 {
		j.out.Buf = append(slices.Insert(j.out.Buf, j.unitStart, []byte(multi)...), exec...)
		for i := len(j.spans) - 1; i >= 0 && j.spans[i].from >= j.unitStart; i-- {
			j.spans[i].from += len(multi)
			j.spans[i].to += len(multi)
		}
	}
	return j.CommitLoose()
}

// CommitLoose ends a unit whose effects are independent, such as expiries.
func (j *Journal) CommitLoose() bool {
	wrote := j.unitEffects > 0
	j.unitStart, j.unitEffects = len(j.out.Buf), 0
	return wrote
}

// Abort drops the current unit, and keeps no more effects.
func (j *Journal) Abort() {
	j.spans = slices.DeleteFunc(j.spans, func(s span) bool { return s.from >= j.unitStart })
	j.out.Buf, j.unitEffects, j.on = j.out.Buf[:j.unitStart], 0, false
}

// Len returns the number of committed bytes that Deliver would pass on.
func (j *Journal) Len() int { return j.unitStart }

// Offset returns the number of bytes ever committed.
func (j *Journal) Offset() int64 { return j.taken + int64(j.unitStart) }

// Deliver passes the committed effects to read, which must not keep the bytes,
// and forgets them. Each run of them has one audience, and ends at an offset.
func (j *Journal) Deliver(read func(stream []byte, audience Audience, end int64)) {
	if j.unitStart == 0 {
		return
	}
	buf, done := j.out.Buf, 0
	pass := func(to int, audience Audience) {
		if to > done {
			read(buf[done:to], audience, j.taken+int64(to))
			done = to
		}
	}
	open := j.spans[:0]
	for _, s := range j.spans {
		if s.from >= j.unitStart {
			open = append(open, span{s.from - j.unitStart, s.to - j.unitStart, s.audience})
			continue
		}
		pass(s.from, ToAll)
		pass(s.to, s.audience)
	}
	pass(j.unitStart, ToAll)
	j.spans = open
	if cap(buf) > maxKeptBuffer {
		j.out.Buf = slices.Clone(buf[j.unitStart:])
	} else {
		j.out.Buf = buf[:copy(buf, buf[j.unitStart:])]
	}
	j.taken, j.unitStart = j.Offset(), 0
}
