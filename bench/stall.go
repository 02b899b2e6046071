package main

import (
	"context"
	"fmt"
	"time"

	"gyre/bench/internal/load"
	"gyre/bench/internal/server"
)

// memoryPatience is how long an emptied server has to give its memory back.
const memoryPatience = 3 * time.Second

// A stall is work that could hold up a server's other clients.
type stall struct {
	name string
	// prepare is not measured. It returns when the work begins by itself, or the zero time. It may be nil.
	prepare func(context.Context, *server.Server) (time.Time, error)
	work    func(context.Context, *server.Server) error // may be nil
	empties bool                                        // the stall lasts until the keys are gone and the memory is back
}

// stallResult is what a stall showed of one server.
type stallResult struct {
	turn          time.Duration // the longest, in CPU time; zero if the server cannot tell
	ping          time.Duration // the longest
	took          time.Duration
	memoryKept    bool // beyond memoryPatience
	before, after server.Memory
}

// measure runs a stall on a server that started with empty resident bytes.
func (st stall) measure(ctx context.Context, s *server.Server, empty int) (r stallResult, err error) {
	var start time.Time
	if st.prepare != nil {
		if start, err = st.prepare(ctx, s); err != nil {
			return r, err
		}
	}
	if r.before, err = s.Memory(); err != nil {
		return r, err
	}
	r.turn, err = longestTurn(s, func() error {
		pings, err := load.During(ctx, s.Port, func(ctx context.Context) error { return st.run(ctx, s, start, empty, &r) },
			load.Spec{Command: []string{"PING"}, Clients: 1, Pipeline: 1, Count: 1})
		if err == nil {
			r.ping = pings[0].Waits.Max()
		}
		return err
	})
	return r, err
}

func (st stall) run(ctx context.Context, s *server.Server, start time.Time, empty int, r *stallResult) (err error) {
	if start.IsZero() {
		start = time.Now()
	}
	if st.work != nil {
		if err := st.work(ctx, s); err != nil {
			return err
		}
	}
	if st.empties {
		if err := awaitEmpty(ctx, s); err != nil {
			return err
		}
		back, err := poll(ctx, memoryPatience, func() (bool, error) {
			memory, err := s.Memory()
			return memory.Resident <= empty+(r.before.Resident-empty)/10, err
		})
		if err != nil {
			return err
		}
		r.memoryKept = !back
	}
	r.took = time.Since(start)
	r.after, err = memoryAfter(ctx, s, stageRest)
	return err
}

// longestTurn runs work, and returns the most CPU time that Gyre's loop took for a turn meanwhile.
// For another server it returns zero.
func longestTurn(s *server.Server, work func() error) (time.Duration, error) {
	identity, err := askInfo(s.Do, "server")
	if err != nil {
		return 0, err
	}
	if identity.field("gyre_version") == "" {
		return 0, work()
	}
	for _, command := range [][]string{{"DEBUG", "TIME-TURNS", "1"}, {"CONFIG", "RESETSTAT"}} {
		if _, err := s.Do(command...); err != nil {
			return 0, err
		}
	}
	if err := work(); err != nil {
		return 0, err
	}
	micros, err := askNumber(s.Do, "debug", "eventloop_cpu_max")
	return time.Duration(micros) * time.Microsecond, err
}

// awaitEmpty waits until a server has no keys and nothing left to free.
func awaitEmpty(ctx context.Context, s *server.Server) error {
	conn, err := s.Dial()
	if err != nil {
		return err
	}
	defer conn.Close()
	emptied, err := poll(ctx, backgroundTimeout, func() (bool, error) {
		if size, err := conn.Do("DBSIZE"); err != nil || size.Int > 0 {
			return false, err
		}
		unfreed, err := askNumber(conn.Do, "memory", "lazyfree_pending_objects")
		return unfreed == 0, err
	})
	if err == nil && !emptied {
		err = fmt.Errorf("not empty after %v", backgroundTimeout)
	}
	return err
}
