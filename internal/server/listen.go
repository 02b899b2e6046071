package server

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"gyre/eventloop"
	"gyre/internal/config"
	"gyre/internal/info"
	"gyre/internal/logging"
	"gyre/internal/metrics"
)

// listeners are the sockets that the settings ask for.
type listeners struct {
	loop *eventloop.Loop
	web  *metrics.Server
	log  *logging.Logger

	plain   tcpPort[*eventloop.Listener]
	secure  tlsPort
	metrics tcpPort[*metrics.Listener]
	unix    []*eventloop.Listener
}

type tlsPort struct {
	tcpPort[*eventloop.Listener]
	tls *tls.Config
}

func (p *tlsPort) setTLS(config *tls.Config) {
	// A port that is about to close must not speak plainly meanwhile.
	if config == nil {
		return
	}
	p.tls = config
	for _, ln := range p.sockets {
		ln.SetTLS(config)
	}
}

// all returns the sockets that speak Redis' protocol.
func (l *listeners) all() []*eventloop.Listener {
	return slices.Concat(l.plain.sockets, l.secure.sockets, l.unix)
}

// open starts listening. With anyPort it sets cfg.Port.
func (l *listeners) open(cfg *config.Config, anyPort bool) error {
	if anyPort {
		if err := l.plain.open(0, cfg.Bind, l.log, l.listenWith(nil, cfg)); err != nil {
			return err
		}
		cfg.Port = l.plain.number
	}
	if _, err := l.openPorts(cfg); err != nil {
		return err
	}
	if cfg.UnixSocket != "" {
		if err := l.openUnix(cfg); err != nil {
			return err
		}
	}
	if len(l.all()) == 0 {
		return errors.New("nothing to listen on: set bind and port or tls-port, or unixsocket")
	}
	return nil
}

// update follows a CONFIG SET.
func (l *listeners) update(cfg, old *config.Config) error {
	// All are closed first, so that they can trade numbers.
	l.plain.closeUnless(cfg.Port, cfg.Bind)
	l.secure.closeUnless(cfg.TLS.Port, cfg.Bind)
	l.metrics.closeUnless(cfg.MetricsPort, cfg.Bind)
	setting, err := l.openPorts(cfg)
	if err == nil {
		return nil
	}
	l.log.Warningf("%v", err)
	if cfg.Port == old.Port && cfg.TLS.Port == old.TLS.Port && cfg.MetricsPort == old.MetricsPort {
		return &config.ApplyError{Name: "bind", Reason: "Failed to bind to specified addresses."}
	}
	return &config.ApplyError{Name: setting, Reason: "Unable to listen on this port. Check server logs."}
}

// openPorts opens the ports that should be open and are not. With an error it
// returns the setting of the one that failed.
func (l *listeners) openPorts(cfg *config.Config) (setting string, _ error) {
	if cfg.Port != l.plain.number {
		if err := l.plain.open(cfg.Port, cfg.Bind, l.log, l.listenWith(nil, cfg)); err != nil {
			return "port", err
		}
	}
	if cfg.TLS.Port != l.secure.number {
		if err := l.secure.open(cfg.TLS.Port, cfg.Bind, l.log, l.listenWith(l.secure.tls, cfg)); err != nil {
			return "tls-port", err
		}
	}
	if cfg.MetricsPort != l.metrics.number {
		if err := l.metrics.open(cfg.MetricsPort, cfg.Bind, l.log, l.web.Listen); err != nil {
			return "metrics-port", fmt.Errorf("metrics-port: %w", err)
		}
	}
	return "", nil
}

// listenWith makes sockets of the loop, which speak TLS unless secure is nil.
func (l *listeners) listenWith(secure *tls.Config, cfg *config.Config) listenFunc[*eventloop.Listener] {
	return func(network, address string) (*eventloop.Listener, error) {
		ln, err := l.loop.Listen(network, address, cfg.TCPBacklog)
		if err == nil {
			ln.SetTLS(secure)
		}
		return ln, err
	}
}

func (l *listeners) openUnix(cfg *config.Config) error {
	path := cfg.Path(cfg.UnixSocket)
	ln, err := l.loop.Listen("unix", path, cfg.TCPBacklog)
	if err != nil {
		return err
	}
	l.unix = append(l.unix, ln)
	if cfg.UnixSocketPerm != 0 {
		if err := os.Chmod(path, fs.FileMode(cfg.UnixSocketPerm)); err != nil {
			return fmt.Errorf("unixsocketperm: %w", err)
		}
	}
	return nil
}

// info writes INFO's lines, in which each kind of listener has a fixed number.
func (l *listeners) info(r *info.Report, cfg *config.Config) {
	bind := strings.Join(cfg.Bind, ",bind=")
	if len(l.plain.sockets) > 0 {
		r.Fieldf("listener0", "name=tcp,bind=%s,port=%d", bind, l.plain.number)
	}
	if len(l.unix) > 0 {
		r.Fieldf("listener1", "name=unix,bind=%s", cfg.UnixSocket)
	}
	if len(l.secure.sockets) > 0 {
		r.Fieldf("listener2", "name=tls,bind=%s,port=%d", bind, l.secure.number)
	}
}
