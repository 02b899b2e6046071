package load

import (
	"context"
	"errors"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

func TestDuringCountsEachLoadAndItsLastWaits(t *testing.T) {
	redis := testkit.StartRedis(t)
	c := testkit.Dial(t, redis.Addr)
	counter := Spec{Command: []string{"INCR", "n"}, Clients: 2, Pipeline: 4, Count: 1}
	// One batch outlasts both the warm-up and the work.
	blocked := Spec{Command: []string{"BLPOP", "list", "0"}, Clients: 1, Pipeline: 1, Count: 1}
	results, err := During(t.Context(), redis.Port, func(context.Context) error {
		// The spare items are for batches that the client sends before the work has returned.
		c.Line("EVAL \"for i = 1, 50000 do redis.call('RPUSH', 'list', i) end\" 0")
		return nil
	}, counter, blocked)
	require.NoError(t, err)
	require.Len(t, results, 2)
	assert.Positive(t, results[0].Requests)
	assert.Greater(t, results[1].Waits.Max(), warmUp/2)
	total, err := strconv.Atoi(c.Line("INCRBY n 0"))
	require.NoError(t, err)
	assert.Less(t, results[0].Requests, total, "the warm-up is left out")
}

func TestDuringEndsAtEitherFailure(t *testing.T) {
	redis := testkit.StartRedis(t)
	c := testkit.Dial(t, redis.Addr)
	spec := Spec{Command: []string{"INCR", "n"}, Clients: 1, Pipeline: 1, Count: 1}
	failure := errors.New("the work failed")
	_, err := During(t.Context(), redis.Port, func(context.Context) error { return failure }, spec)
	require.ErrorIs(t, err, failure)

	_, err = During(t.Context(), redis.Port, func(ctx context.Context) error {
		c.Line("SET n text")
		<-ctx.Done()
		return ctx.Err()
	}, spec)
	require.ErrorContains(t, err, "INCR: error reply")
}
