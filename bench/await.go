package main

import (
	"context"
	"fmt"
	"time"

	"gyre/bench/internal/server"
)

const (
	statusInterval = 10 * time.Millisecond
	// backgroundTimeout bounds a save, a rewrite or a wait for a replica.
	backgroundTimeout = 5 * time.Minute
)

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}

// poll reports whether a condition comes true within a time.
func poll(ctx context.Context, within time.Duration, condition func() (bool, error)) (bool, error) {
	for start := time.Now(); ; {
		if met, err := condition(); met || err != nil || time.Since(start) > within {
			return met, err
		}
		if err := pause(ctx, statusInterval); err != nil {
			return false, err
		}
	}
}

// awaitInfo waits until a section of a server's INFO passes a check, and returns it.
func awaitInfo(ctx context.Context, s *server.Server, section string, check func(infoText) error) (infoText, error) {
	ctx, cancel := context.WithTimeout(ctx, backgroundTimeout)
	defer cancel()
	conn, err := s.Dial()
	if err != nil {
		return "", err
	}
	defer conn.Close()
	for {
		status, err := askInfo(conn.Do, section)
		if err != nil {
			return "", err
		}
		unmet := check(status)
		if unmet == nil {
			return status, nil
		}
		if err := pause(ctx, statusInterval); err != nil {
			return "", fmt.Errorf("%w: %w", unmet, err)
		}
	}
}

// awaitBackground waits while a field says that work is in progress, and returns the status after it.
// A server that lacks the field fails at once.
func awaitBackground(ctx context.Context, s *server.Server, inProgress string) (infoText, error) {
	status, err := awaitInfo(ctx, s, "persistence", func(status infoText) error {
		if status.field(inProgress) == "1" {
			return fmt.Errorf("%s is still 1", inProgress)
		}
		return nil
	})
	if err != nil {
		return "", err
	}
	return status, status.expect(inProgress + ":0")
}
