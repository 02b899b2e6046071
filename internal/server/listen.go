package server

import (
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
	"gyre/internal/logging"
)

// listeners are the sockets that the settings ask for.
type listeners struct {
	loop *eventloop.Loop
	log  *logging.Logger
	tcp  []*eventloop.Listener
	unix []*eventloop.Listener
}

func (l *listeners) all() []*eventloop.Listener { return slices.Concat(l.tcp, l.unix) }

func (l *listeners) open(cfg *config.Config, anyPort bool) error {
	if err := l.openTCP(cfg, anyPort); err != nil {
		return err
	}
	if cfg.UnixSocket != "" {
		if err := l.openUnix(cfg); err != nil {
			return err
		}
	}
	if len(l.all()) == 0 {
		return errors.New("nothing to listen on: set port and bind, or unixsocket")
	}
	return nil
}

// openTCP replaces the TCP listeners. With anyPort it sets cfg.Port.
func (l *listeners) openTCP(cfg *config.Config, anyPort bool) error {
	for _, ln := range l.tcp {
		ln.Close()
	}
	l.tcp = nil
	if anyPort {
		cfg.Port = 0
	} else if cfg.Port == 0 {
		return nil
	}
	for _, bind := range cfg.Bind {
		host, optional := strings.CutPrefix(bind, "-")
		network := "tcp4"
		if strings.Contains(host, ":") {
			network = "tcp6"
		}
		if wildcard, ok := map[string]string{"*": "0.0.0.0", "::*": "::"}[host]; ok {
			host = wildcard
		}
		ln, err := l.loop.Listen(network, net.JoinHostPort(host, strconv.Itoa(cfg.Port)), cfg.TCPBacklog)
		switch {
		case err == nil:
			l.tcp = append(l.tcp, ln)
			cfg.Port = ln.Addr().(*net.TCPAddr).Port
		case errors.Is(err, syscall.EAFNOSUPPORT), optional && errors.Is(err, syscall.EADDRNOTAVAIL):
			l.log.Noticef("Skipping an address that this machine lacks: %v", err)
		default:
			return err
		}
	}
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
