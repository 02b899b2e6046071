package interop

import (
	"testing"
	"time"

	"github.com/redis/rueidis"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

func TestRueidisClientSideCaching(t *testing.T) {
	t.Parallel()
	const key = "app:price"
	server := startServer(t, "app:*")
	connect := func() rueidis.Client {
		client, err := rueidis.NewClient(rueidis.ClientOption{
			InitAddress: []string{server.Addr}, Username: user, Password: password,
			PipelineMultiplex: -1, // one connection, and so one cache
		})
		require.NoError(t, err)
		t.Cleanup(client.Close)
		return client
	}
	reader, writer := connect(), connect()
	read := func() (value string, cached bool) {
		reply := reader.DoCache(t.Context(), reader.B().Get().Key(key).Cache(), time.Hour)
		value, err := reply.ToString()
		if !rueidis.IsRedisNil(err) {
			require.NoError(t, err)
		}
		return value, reply.IsCacheHit()
	}
	// Entries last an hour, so only an invalidation from the server can bring a miss.
	expectMissThenHit := func(want string) {
		var value string
		var cached bool
		testkit.Await(t, "a cache miss", func() bool {
			value, cached = read()
			return !cached
		})
		assert.Equal(t, want, value)
		value, cached = read()
		assert.Equal(t, want, value)
		assert.True(t, cached)
	}

	for _, price := range []string{"10", "11"} {
		require.NoError(t, writer.Do(t.Context(), writer.B().Set().Key(key).Value(price).Build()).Error())
		expectMissThenHit(price)
	}

	raise := rueidis.NewLuaScript("return redis.call('INCRBY', KEYS[1], ARGV[1])")
	require.NoError(t, raise.Exec(t.Context(), writer, []string{key}, []string{"4"}).Error())
	expectMissThenHit("15")

	require.NoError(t, writer.Do(t.Context(), writer.B().Flushall().Build()).Error())
	expectMissThenHit("")
}
