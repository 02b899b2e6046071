package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"time"

	"gyre/bench/internal/server"
)

const (
	dueKeys = 1000
	onTime  = 100 * time.Millisecond
	// dueLead is the time allowed for writing the keys, before the first falls due.
	dueLead = 500 * time.Millisecond
)

func unixMillis(t time.Time) string { return strconv.FormatInt(t.UnixMilli(), 10) }

// punctualExpiries lets dueKeys keys fall due, one a millisecond, among others with distant
// deadlines. It returns how many a subscriber hears of within onTime.
func punctualExpiries(ctx context.Context, s *server.Server, others int) (int, error) {
	if _, err := fill(ctx, s, distantSet(), 0, others); err != nil {
		return 0, err
	}
	conn, err := s.Dial()
	if err != nil {
		return 0, err
	}
	defer conn.Close()
	conn.Queue("CONFIG", "SET", "notify-keyspace-events", "Ex")
	first := time.Now().Add(dueLead).Truncate(time.Millisecond)
	deadlines := make(map[string]time.Time, dueKeys)
	for i := range dueKeys {
		key := fmt.Sprint("due:", i)
		deadlines[key] = first.Add(time.Duration(i) * time.Millisecond)
		conn.Queue("SET", key, "x", "PXAT", unixMillis(deadlines[key]))
	}
	conn.Queue("SUBSCRIBE", "__keyevent@0__:expired")
	for range dueKeys + 2 {
		if _, err := conn.Receive(); err != nil {
			return 0, err
		}
	}
	if time.Now().After(first) {
		return 0, errors.New("keys fell due before all were written")
	}
	if err := conn.SetDeadline(first.Add(dueKeys*time.Millisecond + onTime)); err != nil {
		return 0, err
	}
	return countPunctual(conn, deadlines)
}

// countPunctual reads notifications until the connection's deadline.
func countPunctual(conn *server.Conn, deadlines map[string]time.Time) (punctual int, err error) {
	for {
		message, err := conn.Receive()
		if errors.Is(err, os.ErrDeadlineExceeded) {
			return punctual, nil
		} else if err != nil {
			return 0, err
		}
		if len(message.Elems) != 3 {
			return 0, errors.New("a subscriber got something other than a message")
		}
		key := string(message.Elems[2].Text)
		deadline, awaited := deadlines[key]
		late := time.Since(deadline)
		if !awaited || late < 0 {
			return 0, fmt.Errorf("%s was reported expired, and was not due", key)
		}
		delete(deadlines, key)
		if late <= onTime {
			punctual++
		}
	}
}

// fillToExpire writes n keys with one deadline, and returns shortly before it.
// It writes a tenth of them first, to learn how far off the deadline must be.
func fillToExpire(ctx context.Context, s *server.Server, n int) (deadline time.Time, err error) {
	const notice = 500 * time.Millisecond
	trial, err := fill(ctx, s, distantSet(), 0, max(n/10, 1))
	if err != nil {
		return deadline, err
	}
	deadline = time.Now().Add(20*trial.Elapsed + 2*notice)
	if _, err := fill(ctx, s, setCommand("PXAT", unixMillis(deadline)), 0, n); err != nil {
		return deadline, err
	}
	if time.Until(deadline) < notice {
		return deadline, errors.New("the keys took until their deadline to write")
	}
	return deadline, pause(ctx, time.Until(deadline)-notice)
}
