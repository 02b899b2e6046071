package roster

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRosterFollowsAModel(t *testing.T) {
	var r Roster[int, int]
	var model [5][]int
	rng := rand.New(rand.NewPCG(5, 5))
	for range 5000 {
		topic, m := rng.IntN(len(model)), rng.IntN(8)
		isM := func(other int) bool { return other == m }
		had := slices.Contains(model[topic], m)
		switch op := rng.IntN(10); {
		case op < 6:
			require.Equal(t, !had, r.Join(topic, m))
			if !had {
				model[topic] = append(model[topic], m)
			}
		case op < 9:
			require.Equal(t, had, r.Leave(topic, m))
			model[topic] = slices.DeleteFunc(model[topic], isM)
		default:
			r.LeaveAll(m)
			require.Zero(t, r.CountTopics(m))
			for i := range model {
				model[i] = slices.DeleteFunc(model[i], isM)
			}
		}
		require.True(t, slices.Equal(model[topic], slices.Collect(r.Members(topic))))
		require.Len(t, model[topic], r.Count(topic))
	}
}

func TestMembersMayLeaveDuringAWalk(t *testing.T) {
	var r Roster[string, int]
	for m := range 5 {
		r.Join("topic", m)
	}
	var seen []int
	for m := range r.Members("topic") {
		seen = append(seen, m)
		r.Leave("topic", m)
		r.Leave("topic", m+1)
	}
	require.Equal(t, []int{0, 2, 4}, seen)
	require.Zero(t, r.Len())
}
