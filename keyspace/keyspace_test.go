package keyspace

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// newKeyspace returns a keyspace that is checked at the end of the test, and
// must then hold no memory once it is flushed.
func newKeyspace(t *testing.T) *Keyspace {
	ks := New(2, func(*DB, []byte, Event) {})
	ks.SetNow(1000)
	t.Cleanup(func() {
		defer ks.Close()
		require.NoError(t, ks.Check())
		ks.DB(0).Flush()
		ks.DB(1).Flush()
		tidy(ks)
		require.Zero(t, ks.Memory().Used, "memory left after a flush")
	})
	return ks
}

func tidy(ks *Keyspace) {
	for ks.Untidy() {
		ks.Tidy()
	}
}

func setString(db *DB, key, value string, deadline int64) {
	e := db.Write([]byte(key))
	e.SetString([]byte(value), deadline)
}

func TestStringsFollowAModel(t *testing.T) {
	type item struct {
		value    string
		deadline int64
	}
	ks, rng := newKeyspace(t), rand.New(rand.NewPCG(4, 4))
	db, model := ks.DB(0), map[string]item{}
	for step := range 20_000 {
		key, other := strconv.Itoa(rng.IntN(40)), strconv.Itoa(40+rng.IntN(3))
		deadline := []int64{NoDeadline, ks.Now() + rng.Int64N(300)}[rng.IntN(2)]
		size := rng.IntN(1 << rng.IntN(17))
		e, to := db.Write([]byte(key)), db.Write([]byte(other))
		was, exists := model[key]
		require.Equal(t, exists, e.Exists(), "step %d", step)
		got, gotOther := item{string(e.Bytes()), e.Deadline()}, item{string(to.Bytes()), to.Deadline()}
		require.Equal(t, was, got, "step %d", step)
		require.Equal(t, model[other], gotOther, "step %d", step)

		switch op := rng.IntN(6); {
		case op == 0:
			model[key] = item{strings.Repeat(key, size), deadline}
			e.SetString([]byte(model[key].value), deadline)
		case op == 1:
			e.GrowString(size)
			model[key] = item{was.value + strings.Repeat("\x00", max(0, size-len(was.value))), was.deadline}
		case op == 2:
			require.Equal(t, exists, e.Delete())
			delete(model, key)
		case op == 3 && exists:
			e.SetDeadline(deadline)
			model[key] = item{was.value, deadline}
		case op == 4 && exists:
			e.CopyTo(&to)
			model[other] = was
		case op == 5 && exists:
			e.MoveTo(&to)
			model[other] = was
			delete(model, key)
		}

		ks.SetNow(ks.Now() + 1)
		for key, it := range model {
			if it.deadline != NoDeadline && it.deadline < ks.Now() {
				delete(model, key)
			}
		}
		if step%50 == 0 {
			for ks.ExpireDue() {
				continue
			}
			require.Len(t, model, db.Len())
		}
	}
}

func TestFewDueKeysAreFoundAmongMany(t *testing.T) {
	ks := newKeyspace(t)
	var expired []string
	ks.observe = func(_ *DB, key []byte, event Event) {
		if event.Class == ExpiredEvent {
			expired = append(expired, string(key))
		}
	}
	for i := range 50_000 {
		setString(ks.DB(1), strconv.Itoa(i), "v", 1e9)
	}
	setString(ks.DB(1), "soon", "v", 2000)
	next, _ := ks.NextDeadline()
	require.EqualValues(t, 2000, next)

	ks.SetNow(2000)
	require.False(t, ks.ExpireDue())
	require.Empty(t, expired)
	ks.SetNow(2001)
	require.False(t, ks.ExpireDue())
	require.Equal(t, []string{"soon"}, expired)
}

func TestFlushReturnsMemoryInSlices(t *testing.T) {
	ks := newKeyspace(t)
	for i := range 100_000 {
		setString(ks.DB(0), fmt.Sprintf("key:%012d", i), strings.Repeat("v", 32), NoDeadline)
	}
	full := ks.Memory()
	require.Less(t, full.Resident, int64(72*100_000))

	ks.DB(0).Flush()
	require.Zero(t, ks.DB(0).Len())
	require.Greater(t, ks.Memory().Used, full.Used*9/10)
	tidy(ks)
	require.Less(t, ks.Memory().Resident, int64(2*keptIdle))
}
