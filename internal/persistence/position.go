package persistence

import (
	"strconv"

	"gyre/internal/journal"
	"gyre/persist/rdb"
)

// Position is the place in a replication stream that a copy of the data stands
// at. An RDB file keeps it, so that a restart needs no full sync.
type Position struct {
	ID     string // of the stream; empty for none
	Offset int64
	DB     int // that the stream has selected
}

func (p Position) aux() []rdb.Aux {
	if p.ID == "" {
		return nil
	}
	return []rdb.Aux{
		{Name: "repl-stream-db", Value: strconv.Itoa(p.DB)},
		{Name: "repl-id", Value: p.ID},
		{Name: "repl-offset", Value: strconv.FormatInt(p.Offset, 10)},
	}
}

func positionIn(fields []rdb.Aux, databases int) Position {
	const idLength = 40
	values := map[string]string{}
	for _, field := range fields {
		values[field.Name] = field.Value
	}
	db, err := strconv.Atoi(values["repl-stream-db"])
	if err != nil || db < 0 || db >= databases {
		return Position{}
	}
	offset, err := strconv.ParseUint(values["repl-offset"], 10, 62)
	if err != nil || len(values["repl-id"]) != idLength {
		return Position{DB: db}
	}
	return Position{values["repl-id"], int64(offset), db}
}

// Resumption is what a server that has started from an RDB file knows of replication.
type Resumption struct {
	Position
	// Expiries are the commands that delete the keys which were not loaded, because
	// they were due. They belong in the stream after the position.
	Expiries []byte
}

// noteExpired keeps as many deletions as a backlog would. Beyond that it gives up.
func (l *loading) noteExpired(db int, key []byte) {
	l.expiries.Append(db, l.cfg.Removals.Expiry.Command(), key)
	if l.expiries.CommitLoose(); int64(l.expiries.Len()) > l.cfg.BacklogSize {
		l.expiries.SetOn(false)
	}
}

func (l *loading) resumption() Resumption {
	if !l.expiries.On() {
		return Resumption{}
	}
	r := Resumption{Position: positionIn(l.loaded.Aux, l.cfg.Databases)}
	l.expiries.Deliver(func(stream []byte, _ journal.Audience, _ int64) { r.Expiries = append(r.Expiries, stream...) })
	return r
}
