package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"gyre/bench/internal/server"
	"gyre/resp"
)

const (
	statusInterval = 10 * time.Millisecond
	// backgroundTimeout bounds a save or a rewrite.
	backgroundTimeout = 5 * time.Minute
)

// persistence is the text of INFO persistence.
type persistence string

func askPersistence(do func(...string) (resp.Value, error)) (persistence, error) {
	reply, err := do("INFO", "persistence")
	return persistence(reply.Text), err
}

// field returns a field's value, or "" if there is no such field.
func (p persistence) field(name string) string {
	_, rest, _ := strings.Cut(string(p), "\n"+name+":")
	value, _, _ := strings.Cut(rest, "\r")
	return value
}

// expect fails unless each of the lines, such as "aof_enabled:1", is there.
func (p persistence) expect(lines ...string) error {
	for _, line := range lines {
		name, want, _ := strings.Cut(line, ":")
		if got := p.field(name); got != want {
			return fmt.Errorf("%s is %q, not %q", name, got, want)
		}
	}
	return nil
}

// awaitBackground waits while a field says that work is in progress, and returns the status after it.
func awaitBackground(ctx context.Context, s *server.Server, inProgress string) (persistence, error) {
	ctx, cancel := context.WithTimeout(ctx, backgroundTimeout)
	defer cancel()
	conn, err := s.Dial()
	if err != nil {
		return "", err
	}
	defer conn.Close()
	for {
		status, err := askPersistence(conn.Do)
		if err != nil {
			return "", err
		}
		if status.field(inProgress) != "1" {
			return status, status.expect(inProgress + ":0")
		}
		if err := pause(ctx, statusInterval); err != nil {
			return "", fmt.Errorf("waiting on %s: %w", inProgress, err)
		}
	}
}
