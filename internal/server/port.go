package server

import (
	"errors"
	"net"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"gyre/internal/logging"
)

type socket interface {
	Addr() net.Addr
	Close()
}

type listenFunc[S socket] func(network, address string) (S, error)

// tcpPort is one port on each of the addresses in bind.
type tcpPort[S socket] struct {
	number  int // 0 unless the port is open
	bind    []string
	sockets []S
}

// open opens the port. For number 0 the system picks one.
func (p *tcpPort[S]) open(number int, addresses []string, log *logging.Logger, listen listenFunc[S]) error {
	for _, bind := range addresses {
		host, optional := strings.CutPrefix(bind, "-")
		network := "tcp4"
		if strings.Contains(host, ":") {
			network = "tcp6"
		}
		if wildcard, ok := map[string]string{"*": "0.0.0.0", "::*": "::"}[host]; ok {
			host = wildcard
		}
		ln, err := listen(network, net.JoinHostPort(host, strconv.Itoa(number)))
		switch {
		case err == nil:
			p.sockets = append(p.sockets, ln)
			number = ln.Addr().(*net.TCPAddr).Port
		case errors.Is(err, syscall.EAFNOSUPPORT), optional && errors.Is(err, syscall.EADDRNOTAVAIL):
			log.Noticef("Skipping an address that this machine lacks: %v", err)
		default:
			return err
		}
	}
	p.number, p.bind = number, addresses
	return nil
}

// closeUnless closes the port unless it is open as given.
func (p *tcpPort[S]) closeUnless(number int, bind []string) {
	if p.number != 0 && p.number == number && slices.Equal(p.bind, bind) {
		return
	}
	for _, ln := range p.sockets {
		ln.Close()
	}
	p.number, p.sockets = 0, nil
}
