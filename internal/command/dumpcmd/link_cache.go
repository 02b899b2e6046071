package dumpcmd

import (
	"crypto/tls"
	"errors"
	"os"
	"time"
)

// Links are kept between calls, since a MIGRATE for each of many keys would
// otherwise use up the system's ports.
const (
	maxIdleLinks  = 64
	maxIdleMillis = 10_000
)

// destination says which calls may share a link. One without credentials never
// gets a link on which another has logged in.
type destination struct {
	address       string
	authenticated bool
}

// withLink runs an exchange on a kept link or a new one.
func (m *Migrator) withLink(to destination, timeout time.Duration, now int64, exchange func(*link) error) (err error) {
	l, kept := m.idle[to]
	delete(m.idle, to)
	if !kept {
		if l, err = dial(to.address, timeout, m.tls); err != nil {
			return err
		}
	}
	l.timeout, l.answered, l.lastUsed = timeout, false, now
	if err = exchange(l); l.failure == nil {
		m.keep(to, l)
		return err
	}
	l.socket.Close()
	if kept && !l.answered && !errors.Is(l.failure, os.ErrDeadlineExceeded) {
		// The target may have closed the link while it was idle.
		return m.withLink(to, timeout, now, exchange)
	}
	return err
}

func (m *Migrator) keep(to destination, l *link) {
	if m.idle == nil {
		m.idle = map[destination]*link{}
	}
	m.closeLinks(func(*link) bool { return len(m.idle) >= maxIdleLinks })
	m.idle[to] = l
}

func (m *Migrator) closeLinks(due func(*link) bool) {
	for to, l := range m.idle {
		if due(l) {
			l.socket.Close()
			delete(m.idle, to)
		}
	}
}

// SetTLS has later calls speak TLS, or plainly if config is nil.
func (m *Migrator) SetTLS(config *tls.Config) {
	if config != m.tls {
		m.Close()
		m.tls = config
	}
}

// Links returns the number of connections that are kept for MIGRATE.
func (m *Migrator) Links() int { return len(m.idle) }

// CloseIdle closes those that have not been used for ten seconds.
func (m *Migrator) CloseIdle(unixMilli int64) {
	m.closeLinks(func(l *link) bool { return unixMilli-l.lastUsed > maxIdleMillis })
}

// Close closes them all.
func (m *Migrator) Close() { m.closeLinks(func(*link) bool { return true }) }
