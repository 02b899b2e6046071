package replication

import (
	"math"
	"slices"
	"strings"
	"time"

	"gyre/eventloop"
	"gyre/internal/command"
	"gyre/internal/config"
)

// failover is a primary's changing places with a replica. Writes wait until a
// replica has them all, and then until it has taken over.
type failover struct {
	target  *config.Address // nil for any
	force   bool
	timeout time.Duration

	timer   *eventloop.Timer
	release func()
}

func (m *Manager) failoverState() string {
	switch {
	case m.failover == nil:
		return "no-failover"
	case m.link == nil:
		return "waiting-for-sync"
	}
	return "failover-in-progress"
}

func (m *Manager) failoverCommand(c *command.Call) error {
	if len(c.Args) == 2 && command.Is(c.Args[1], "abort") {
		if m.failover == nil {
			return command.Error("ERR No failover in progress.")
		}
		m.abortFailover("Failover manually aborted")
		return c.OK()
	}
	f, err := parseFailover(c)
	if err == nil {
		err = m.checkFailover(f)
	}
	if err != nil {
		return err
	}
	m.Log.Noticef("FAILOVER requested")
	m.failover, f.release, f.timer = f, m.Pause.HoldWrites(), m.Loop.NewTimer(m.failoverTimedOut)
	if f.timeout > 0 {
		f.timer.Reset(f.timeout)
	}
	m.AskToCatchUp()
	return c.OK()
}

func parseFailover(c *command.Call) (*failover, error) {
	f := new(failover)
	for i := 1; i < len(c.Args); i++ {
		switch left := len(c.Args) - i - 1; {
		case command.Is(c.Args[i], "timeout") && left >= 1 && f.timeout == 0:
			millis, err := c.IntArg(i + 1)
			if err != nil {
				return nil, err
			} else if millis <= 0 {
				return nil, command.Error("ERR FAILOVER timeout must be greater than 0")
			}
			f.timeout, i = time.Duration(min(millis, math.MaxInt64/int64(time.Millisecond)))*time.Millisecond, i+1
		case command.Is(c.Args[i], "to") && left >= 2 && f.target == nil:
			port, err := c.IntArg(i + 2)
			if err != nil {
				return nil, err
			}
			f.target, i = &config.Address{Host: string(c.Args[i+1]), Port: int(port)}, i+2
		case command.Is(c.Args[i], "force") && !f.force:
			f.force = true
		default:
			return nil, command.ErrSyntax
		}
	}
	return f, nil
}

func (f *failover) wants(r *replica) bool {
	return f.target == nil || sameAddress(*f.target, r.address())
}

func sameAddress(a, b config.Address) bool {
	return a.Port == b.Port && strings.EqualFold(a.Host, b.Host)
}

func (m *Manager) checkFailover(f *failover) error {
	switch {
	case m.failover != nil:
		return command.Error("ERR FAILOVER already in progress.")
	case m.link != nil:
		return command.Error("ERR FAILOVER is not valid when server is a replica.")
	case len(m.replicas.attached) == 0:
		return command.Error("ERR FAILOVER requires connected replicas.")
	case f.force && (f.timeout == 0 || f.target == nil):
		return command.Error("ERR FAILOVER with force option requires both a timeout and target HOST and IP.")
	case f.target == nil || m.replicas.count(f.wants) > 0:
		return nil
	case slices.ContainsFunc(m.replicas.attached, f.wants):
		return command.Error("ERR FAILOVER target replica is not online.")
	}
	return command.Error("ERR FAILOVER target HOST and PORT is not a replica.")
}

// advanceFailover hands over to a replica that has caught up.
func (m *Manager) advanceFailover() {
	if m.link != nil || m.replicas.wantsAcks {
		return
	}
	for _, r := range m.replicas.attached {
		if r.online() && r.acked == m.stream.offset && m.failover.wants(r) {
			m.Log.Noticef("Failover target %s is synced, failing over.", r.address())
			m.handOver(r.address())
			return
		}
	}
}

func (m *Manager) handOver(to config.Address) {
	m.failover.timer.Stop()
	m.follow(to, true)
}

func (m *Manager) failoverTimedOut() {
	if f := m.failover; f.force {
		m.Log.Noticef("FAILOVER to %s time out exceeded, failing over.", f.target)
		m.handOver(*f.target)
	} else {
		m.abortFailover("Replica never caught up before timeout")
	}
}

func (m *Manager) abortFailover(reason string) {
	m.Log.Noticef("FAILOVER aborted: %s", reason)
	if m.link != nil {
		m.promote()
	}
	m.endFailover()
}

func (m *Manager) endFailover() {
	f := m.failover
	if m.failover = nil; m.link != nil {
		m.link.asFailover = false
	}
	f.timer.Stop()
	f.release()
}
