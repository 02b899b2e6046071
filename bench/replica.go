package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"gyre/bench/internal/server"
)

// pair is a primary and its replica, both of one program.
type pair struct{ primary, replica *server.Server }

// startPair starts two servers that are not yet linked. The replica gets the load's CPU, to leave
// the primary one of its own.
func (b *bench) startPair(ctx context.Context, program server.Program) (p pair, err error) {
	if p.primary, err = program.Start(ctx, b.serverCPU, "--repl-diskless-sync-delay", "0"); err != nil {
		return pair{}, err
	}
	if p.replica, err = program.Start(ctx, b.loadCPU); err != nil {
		p.primary.Stop()
		return pair{}, err
	}
	return p, nil
}

func (p pair) stop() {
	p.replica.Stop()
	p.primary.Stop()
}

// attach links the replica and waits until the link is up. It fails unless all of the keys are there by then.
func (p pair) attach(ctx context.Context, keys int) error {
	if _, err := p.replica.Do("REPLICAOF", "127.0.0.1", strconv.Itoa(p.primary.Port)); err != nil {
		return err
	}
	if err := awaitReplication(ctx, p.replica, linkIsUp); err != nil {
		return err
	}
	return expectKeys(p.replica, keys)
}

// catchUp waits until the replica is online and has applied all that the primary has written so far.
func (p pair) catchUp(ctx context.Context) error {
	want, err := p.written()
	if err != nil {
		return err
	}
	err = awaitReplication(ctx, p.replica, func(status infoText) error {
		applied := status.field("slave_repl_offset")
		if offset, err := strconv.Atoi(applied); err != nil || offset < want {
			return fmt.Errorf("slave_repl_offset is %q, short of %d", applied, want)
		}
		return linkIsUp(status)
	})
	if err != nil {
		return err
	}
	return awaitReplication(ctx, p.primary, func(status infoText) error {
		if replica := status.field("slave0"); !strings.Contains(replica, "state=online") {
			return fmt.Errorf("slave0 is %q, not online", replica)
		}
		return nil
	})
}

// written returns the length of the primary's replication stream.
func (p pair) written() (int, error) {
	return askNumber(p.primary.Do, "replication", "master_repl_offset")
}

// resyncs returns how many syncs, full or partial, the primary has served after the first.
func (p pair) resyncs() (int, error) {
	full, fullErr := askNumber(p.primary.Do, "stats", "sync_full")
	partial, partialErr := askNumber(p.primary.Do, "stats", "sync_partial_ok")
	if err := errors.Join(fullErr, partialErr); err != nil {
		return 0, err
	}
	if full == 0 {
		return 0, errors.New("the primary has served no full sync")
	}
	return full + partial - 1, nil
}

func awaitReplication(ctx context.Context, s *server.Server, check func(infoText) error) error {
	_, err := awaitInfo(ctx, s, "replication", check)
	return err
}

func linkIsUp(status infoText) error { return status.expect("master_link_status:up") }
