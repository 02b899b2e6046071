package load

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// warmUp lets the loads reach their pace before the work begins.
const warmUp = 200 * time.Millisecond

// During applies one or more random loads together, calls work on another goroutine once they are
// under way, and ends them when it returns. Duration and WarmUp are ignored. There is a result for each
// Spec, and its waits are those of every batch that was in flight at any time during work.
// The context given to work ends if a load fails.
func During(ctx context.Context, port int, work func(context.Context) error, specs ...Spec) ([]*Result, error) {
	g, err := newGenerator(ctx, port, specs...)
	if err != nil {
		return nil, err
	}
	defer g.poller.Close()
	// The poller keeps its processor while it waits, so work needs another, even on one CPU.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))

	ctx, cancel := context.WithCancelCause(ctx)
	var worker sync.WaitGroup
	defer worker.Wait()
	defer cancel(nil)
	var done atomic.Bool
	g.over = func(now time.Duration) bool {
		if g.counted == 0 && now >= warmUp {
			g.countFrom(now)
			worker.Go(func() {
				if err := work(ctx); err != nil {
					cancel(err)
				}
				done.Store(true)
			})
		}
		return done.Load()
	}
	results, err := g.run(ctx)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return results, err
}
