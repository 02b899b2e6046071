package replication

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"gyre/internal/persistence"
	"gyre/internal/replication/upstream"
)

// attempt is one try at connecting to the primary and catching up with it. It
// runs on a helper goroutine, and reaches its link only through onLoop.
type attempt struct {
	ctx     context.Context
	link    *link
	options upstream.Options
	request upstream.Request
}

// connect starts an attempt. One that fails is followed by another at the next tick.
func (l *link) connect() {
	m := l.m
	l.state, l.progress = connecting, new(upstream.Progress)
	a := &attempt{link: l, options: upstream.Options{Replication: m.Config.Replication, Progress: l.progress}}
	port := m.Config.Port
	if m.Config.TLS.Replication {
		a.options.TLS, port = m.ClientTLS(), cmp.Or(m.Config.TLS.Port, port)
	}
	a.options.Announce.Port = cmp.Or(a.options.Announce.Port, port)
	if a.request.Failover = l.asFailover; m.stream.backlog != nil {
		a.request.ID, a.request.Offset = m.stream.id, m.stream.offset
	}
	a.ctx, l.cancel = context.WithCancel(context.Background())
	m.Log.Noticef("Connecting to MASTER %s", m.Config.ReplicaOf)
	m.helpers.Go(func() {
		if err := a.run(); err != nil {
			_ = a.onLoop(func() error { // Nobody wants news of an attempt that was given up.
				l.failed(err)
				return nil
			})
		}
	})
}

func (l *link) failed(err error) {
	m := l.m
	m.Log.Warningf("Cannot sync with MASTER %s: %v", m.Config.ReplicaOf, err)
	if l.close(); l.asFailover && errors.Is(err, upstream.ErrRefused) {
		m.abortFailover("Failover target rejected psync request")
	}
}

// onLoop runs a step on the loop and waits for it, unless the attempt is given
// up before the step starts. Only the loop gives attempts up, so it is always
// known which happened.
func (a *attempt) onLoop(step func() error) error {
	result := make(chan error, 1)
	a.link.m.Loop.Post(func() {
		if a.ctx.Err() == nil {
			result <- step()
		}
	})
	return a.await(result)
}

func (a *attempt) await(result <-chan error) error {
	select {
	case err := <-result:
		return err
	case <-a.ctx.Done():
		return a.ctx.Err()
	}
}

func (a *attempt) run() error {
	l := a.link
	conn, err := upstream.Dial(a.ctx, a.options)
	if err != nil {
		return err
	}
	defer conn.Close()
	if err := a.onLoop(func() error { l.state = greeting; return nil }); err != nil {
		return err
	}
	if err := conn.Greet(); err != nil {
		return err
	}
	grant, err := conn.Sync(a.request)
	if err == nil && a.request.Failover {
		err = a.onLoop(func() error { l.m.endFailover(); return nil })
	}
	if err == nil && grant.Full {
		err = a.copyData(conn, grant)
	}
	if err != nil {
		return err
	}
	return a.onLoop(func() error { return l.attach(conn, grant.ID) })
}

// copyData replaces the server's data with the primary's.
func (a *attempt) copyData(conn *upstream.Conn, grant upstream.Grant) error {
	l, m := a.link, a.link.m
	defer conn.KeepAlive()()
	var data *persistence.Import
	_ = a.onLoop(func() error { // What counts is whether it has run.
		m.Log.Noticef("Full resync from master: %q:%d", grant.ID, grant.Offset)
		l.state, data = syncing, m.Persistence.NewImport()
		return nil
	})
	if data == nil {
		return a.ctx.Err()
	}
	defer data.Discard()
	snapshot, err := conn.Snapshot()
	if err == nil {
		err = data.Receive(snapshot)
	}
	if err != nil {
		return fmt.Errorf("the full sync has failed, and the old data stays: %w", err)
	}
	installed := make(chan error, 1)
	if err := a.onLoop(func() error { l.install(data, grant, installed); return nil }); err != nil {
		return err
	}
	return a.await(installed)
}

func (l *link) install(data *persistence.Import, grant upstream.Grant, result chan<- error) {
	m := l.m
	m.stats.bytesIn += l.progress.Read.Load()
	m.replicas.dropAll()
	m.stream.abandon()
	m.strays.clear()
	l.marks, l.fsynced = nil, -1
	m.Tick()
	m.Persistence.Install(data, func(db int, err error) {
		if l.db = db; err == nil {
			m.stream.restart(grant.ID, grant.Offset)
			m.Log.Noticef("MASTER <-> REPLICA sync: Finished with success")
		}
		m.Changed()
		result <- err
	})
}
