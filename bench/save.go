package main

import (
	"context"
	"errors"
	"os"
	"time"

	"gyre/bench/internal/server"
)

const (
	snapshotName   = "dump.rdb"
	memoryInterval = 50 * time.Millisecond
)

// backgroundSave runs BGSAVE to its end, and fails unless it succeeds and leaves a file.
func backgroundSave(ctx context.Context, s *server.Server) error {
	if _, err := s.Do("BGSAVE"); err != nil {
		return err
	}
	status, err := awaitBackground(ctx, s, "rdb_bgsave_in_progress")
	if err != nil {
		return err
	}
	if err := status.expect("rdb_last_bgsave_status:ok"); err != nil {
		return err
	}
	_, err = os.Stat(s.File(snapshotName))
	return err
}

// peakOfSave runs BGSAVE, and returns the most memory that the server and its children were seen to hold.
func peakOfSave(ctx context.Context, s *server.Server) (int, error) {
	return peakDuring(s, memoryInterval, func() error { return backgroundSave(ctx, s) })
}

// peakDuring runs work, and samples the memory of a server and its children with a pause between samples.
func peakDuring(s *server.Server, interval time.Duration, work func() error) (peak int, err error) {
	done := make(chan error, 1)
	go func() { done <- work() }()
	for {
		size, err := s.Proportional()
		if err != nil {
			return 0, errors.Join(err, <-done)
		}
		peak = max(peak, size)
		select {
		case err := <-done:
			return peak, err
		case <-time.After(interval):
		}
	}
}
