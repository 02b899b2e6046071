package server_test

import (
	"context"
	"testing"
	"time"

	"github.com/redis/rueidis"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

func withRueidis(t *testing.T, tracking []string, test func(*testing.T, rueidis.Client, *testkit.Client)) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := start()
		client, err := rueidis.NewClient(rueidis.ClientOption{
			InitAddress: []string{s.Addr}, ClientTrackingOptions: tracking, DisableRetry: true,
		})
		require.NoError(t, err)
		defer client.Close()
		test(t, client, s.Dial())
	})
}

func TestRueidisCacheFollowsTheServer(t *testing.T) {
	for _, tracking := range [][]string{nil, {"PREFIX", "k", "BCAST"}} {
		withRueidis(t, tracking, func(t *testing.T, client rueidis.Client, other *testkit.Client) {
			get := func() rueidis.RedisResult {
				return client.DoCache(t.Context(), client.B().Get().Key("k").Cache(), time.Hour)
			}
			for _, change := range [][2]string{{"SET k 1", "1"}, {"INCR k", "2"}, {"FLUSHALL", ""}, {"SET k 3", "3"}, {"PEXPIRE k 1", ""}} {
				other.Run(change[0])
				testkit.Await(t, "the cache to show "+change[0], func() bool {
					reply := get()
					text, _ := reply.ToString()
					return text == change[1] && reply.IsCacheHit()
				})
			}
		})
	}
}

func TestRueidisSubscribesOnItsCommandConnection(t *testing.T) {
	withRueidis(t, nil, func(t *testing.T, client rueidis.Client, other *testkit.Client) {
		ctx, cancel := context.WithCancel(t.Context())
		messages, ended := make(chan string), make(chan error)
		go func() {
			ended <- client.Receive(ctx, client.B().Psubscribe().Pattern("news.*").Build(),
				func(m rueidis.PubSubMessage) { messages <- m.Channel + " " + m.Message })
		}()
		other.AwaitInfo("pubsub_patterns", "1")
		require.NoError(t, client.Do(ctx, client.B().Publish().Channel("news.a").Message("hello").Build()).Error())
		assert.Equal(t, "news.a hello", <-messages)
		cancel()
		assert.ErrorIs(t, <-ended, context.Canceled)
	})
}
