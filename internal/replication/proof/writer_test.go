package proof

import (
	"context"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	goredis "github.com/redis/go-redis/v9"

	"gyre/internal/testkit"
)

// A writer is an application that finds its primary through Sentinels, and writes new keys until it is stopped.
type writer struct {
	t                   *testing.T
	accepted, confirmed atomic.Int64 // writes that a primary took, and that WAIT saw on two replicas
	stop                func() (confirmedKeys []string)
}

func startWriter(t *testing.T, sentinels []server) *writer {
	t.Helper()
	options := &goredis.FailoverOptions{MasterName: service, Password: password}
	for _, s := range sentinels {
		options.SentinelAddrs = append(options.SentinelAddrs, s.Addr)
	}
	client := goredis.NewFailoverClient(options)
	ctx, cancel := context.WithCancel(t.Context())
	w, result := &writer{t: t}, make(chan []string)
	w.stop = sync.OnceValue(func() []string {
		cancel()
		defer client.Close()
		return <-result
	})
	t.Cleanup(func() { w.stop() })
	go func() { result <- w.write(ctx, client) }()
	return w
}

func (w *writer) write(ctx context.Context, client *goredis.Client) (confirmedKeys []string) {
	for n := 0; ctx.Err() == nil; n++ {
		// WAIT speaks for its own connection, which a pipeline makes it share with the write.
		key, pipeline := "order:"+strconv.Itoa(n), client.Pipeline()
		pipeline.Set(ctx, key, n, 0)
		wait := pipeline.Do(ctx, "WAIT", 2, 100)
		if _, err := pipeline.Exec(ctx); err != nil {
			time.Sleep(10 * time.Millisecond)
			continue
		}
		w.accepted.Add(1)
		if wait.Val() == int64(2) {
			confirmedKeys = append(confirmedKeys, key)
			w.confirmed.Add(1)
		}
	}
	return confirmedKeys
}

func (w *writer) awaitAccepted(more int64)  { w.await("accepted", &w.accepted, more) }
func (w *writer) awaitConfirmed(more int64) { w.await("confirmed", &w.confirmed, more) }

func (w *writer) await(what string, count *atomic.Int64, more int64) {
	w.t.Helper()
	goal := count.Load() + more
	testkit.Await(w.t, "more writes to be "+what, func() bool { return count.Load() >= goal })
}
