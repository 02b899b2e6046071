package server

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"gyre/eventloop"
	"gyre/internal/config"
	"gyre/internal/info"
	"gyre/internal/logging"
)

// listeners are the sockets that the settings ask for.
type listeners struct {
	loop          *eventloop.Loop
	log           *logging.Logger
	plain, secure tcpPort
	unix          []*eventloop.Listener
}

// tcpPort is one port on each of the addresses in bind.
type tcpPort struct {
	number  int // 0 unless the port is open
	bind    []string
	sockets []*eventloop.Listener
	tls     *tls.Config
}

func (p *tcpPort) setTLS(config *tls.Config) {
	// A port that is about to close must not speak plainly meanwhile.
	if config == nil {
		return
	}
	p.tls = config
	for _, ln := range p.sockets {
		ln.SetTLS(config)
	}
}

// closeUnless closes the port unless it is open as given.
func (p *tcpPort) closeUnless(number int, bind []string) {
	if p.number != 0 && p.number == number && slices.Equal(p.bind, bind) {
		return
	}
	for _, ln := range p.sockets {
		ln.Close()
	}
	p.number, p.sockets = 0, nil
}

func (l *listeners) all() []*eventloop.Listener {
	return slices.Concat(l.plain.sockets, l.secure.sockets, l.unix)
}

// open starts listening. With anyPort it sets cfg.Port.
func (l *listeners) open(cfg *config.Config, anyPort bool) error {
	if anyPort {
		if err := l.openTCP(&l.plain, 0, cfg); err != nil {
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
	// Both are closed first, so that they can trade numbers.
	l.plain.closeUnless(cfg.Port, cfg.Bind)
	l.secure.closeUnless(cfg.TLS.Port, cfg.Bind)
	setting, err := l.openPorts(cfg)
	if err == nil {
		return nil
	}
	l.log.Warningf("%v", err)
	if cfg.Port == old.Port && cfg.TLS.Port == old.TLS.Port {
		return &config.ApplyError{Name: "bind", Reason: "Failed to bind to specified addresses."}
	}
	return &config.ApplyError{Name: setting, Reason: "Unable to listen on this port. Check server logs."}
}

// openPorts opens the ports that should be open and are not. With an error it
// returns the setting of the one that failed.
func (l *listeners) openPorts(cfg *config.Config) (setting string, _ error) {
	if cfg.Port != l.plain.number {
		if err := l.openTCP(&l.plain, cfg.Port, cfg); err != nil {
			return "port", err
		}
	}
	if cfg.TLS.Port != l.secure.number {
		return "tls-port", l.openTCP(&l.secure, cfg.TLS.Port, cfg)
	}
	return "", nil
}

// openTCP opens p. For number 0 the system picks one.
func (l *listeners) openTCP(p *tcpPort, number int, cfg *config.Config) error {
	for _, bind := range cfg.Bind {
		host, optional := strings.CutPrefix(bind, "-")
		network := "tcp4"
		if strings.Contains(host, ":") {
			network = "tcp6"
		}
		if wildcard, ok := map[string]string{"*": "0.0.0.0", "::*": "::"}[host]; ok {
			host = wildcard
		}
		ln, err := l.loop.Listen(network, net.JoinHostPort(host, strconv.Itoa(number)), cfg.TCPBacklog)
		switch {
		case err == nil:
			ln.SetTLS(p.tls)
			p.sockets = append(p.sockets, ln)
			number = ln.Addr().(*net.TCPAddr).Port
		case errors.Is(err, syscall.EAFNOSUPPORT), optional && errors.Is(err, syscall.EADDRNOTAVAIL):
			l.log.Noticef("Skipping an address that this machine lacks: %v", err)
		default:
			return err
		}
	}
	p.number, p.bind = number, cfg.Bind
	return nil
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
