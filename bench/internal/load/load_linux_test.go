package load

import (
	"context"
	"io"
	"net"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

func TestLoadAgreesWithRedis(t *testing.T) {
	redis := testkit.StartRedis(t)
	c := testkit.Dial(t, redis.Addr)

	spec := Spec{Command: []string{"SET", Number, "v"}, Clients: 3, Pipeline: 16, Count: 1001, Sequential: true}
	result, err := Run(t.Context(), redis.Port, spec)
	require.NoError(t, err)
	assert.Equal(t, 1001, result.Requests)
	assert.Equal(t, "1001", c.Line("DBSIZE"))

	spec = Spec{Command: []string{"GET", Number}, Clients: 3, Pipeline: 4, Count: 2000, Duration: 50 * time.Millisecond}
	result, err = Run(t.Context(), redis.Port, spec)
	require.NoError(t, err)
	assert.Equal(t, strconv.Itoa(result.Nulls), c.Info("keyspace_misses"))
	assert.Equal(t, strconv.Itoa(result.Requests-result.Nulls), c.Info("keyspace_hits"))

	spec.Command, spec.Duration = []string{"NOSUCH"}, time.Hour
	_, err = Run(t.Context(), redis.Port, spec)
	require.ErrorContains(t, err, "unknown command")

	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	spec.Command = []string{"PING"}
	_, err = Run(ctx, redis.Port, spec)
	require.ErrorIs(t, err, context.DeadlineExceeded)
}

func TestConnectingAndWarmingUpAreNotCounted(t *testing.T) {
	redis := testkit.StartRedis(t)
	c := testkit.Dial(t, redis.Addr)
	// With no time to run, each client sends one batch to warm up and one that counts.
	const clients = 2*dialBurst + 1
	result, err := Run(t.Context(), redis.Port, Spec{Command: []string{"GET", "k"}, Clients: clients, Pipeline: 1, Count: 1, WarmUp: 1})
	require.NoError(t, err)
	assert.Equal(t, []int{clients, clients, clients}, []int{result.Requests, result.Nulls, result.Waits.total})
	assert.Equal(t, strconv.Itoa(2*clients), c.Info("keyspace_misses"))

	require.Equal(t, "+OK", c.Line("CONFIG SET maxclients 1"))
	_, err = Run(t.Context(), redis.Port, Spec{Command: []string{"GET", "k"}, Clients: 1, Pipeline: 1, Count: 1})
	assert.ErrorContains(t, err, "connecting")
}

func TestLongValuesArriveWhole(t *testing.T) {
	redis := testkit.StartRedis(t)
	c := testkit.Dial(t, redis.Addr)
	// 5 MiB is more than a socket takes at once. In a pipeline, that leaves a key in the part that waits.
	for _, shape := range []struct{ size, clients, pipeline int }{{100 << 10, 200, 1}, {5 << 20, 2, 1}, {5 << 20, 2, 2}} {
		require.Equal(t, "+OK", c.Line("FLUSHALL"))
		keys := 2 * shape.clients * shape.pipeline
		spec := Spec{
			Command: []string{"SET", Number, strings.Repeat("x", shape.size)},
			Clients: shape.clients, Pipeline: shape.pipeline, Count: keys, Sequential: true,
		}
		_, err := Run(t.Context(), redis.Port, spec)
		require.NoError(t, err, shape)
		assert.Equal(t, strconv.Itoa(keys), c.Line("DBSIZE"), shape)
		assert.Equal(t, strconv.Itoa(shape.size), c.Line("STRLEN 000000000001"), shape)

		spec.Command, spec.Count, spec.Laps = []string{"GET", Number}, keys+1, 2
		result, err := Run(t.Context(), redis.Port, spec)
		require.NoError(t, err, shape)
		assert.Equal(t, []int{2*keys + 2, 2}, []int{result.Requests, result.Nulls}, shape)
	}
}

func TestHugeBatchDoesNotDeadlock(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	// An echo server reads no further until its output is taken, and a request is a valid reply.
	go func() {
		if conn, err := listener.Accept(); err == nil {
			defer conn.Close()
			_, _ = io.Copy(conn, conn)
		}
	}()
	spec := Spec{Command: []string{strings.Repeat("x", 1<<20)}, Clients: 1, Pipeline: 32, Count: 40, Sequential: true}
	result, err := Run(t.Context(), listener.Addr().(*net.TCPAddr).Port, spec)
	require.NoError(t, err)
	assert.Equal(t, 40, result.Requests)
}
