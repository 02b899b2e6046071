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

// awaitBackground waits while a field says that work is in progress, and returns the status after it.
func awaitBackground(ctx context.Context, s *server.Server, inProgress string) (infoText, error) {
	ctx, cancel := context.WithTimeout(ctx, backgroundTimeout)
	defer cancel()
	conn, err := s.Dial()
	if err != nil {
		return "", err
	}
	defer conn.Close()
	for {
		status, err := askInfo(conn.Do, "persistence")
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
