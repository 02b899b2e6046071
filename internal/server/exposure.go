package server

import (
	"net"

	"gyre/internal/logging"
)

// exposure warns each time that the server becomes open to other machines.
type exposure struct{ open bool }

func (e *exposure) review(log *logging.Logger, unguarded bool, addrs []net.Addr) {
	wasOpen := e.open
	e.open = false
	for _, addr := range addrs {
		if tcp, ok := addr.(*net.TCPAddr); ok && unguarded && !tcp.IP.IsLoopback() {
			if e.open = true; !wasOpen {
				log.Warningf("WARNING: protected mode is off and no password is set, so whoever can connect to %s "+
					"can read and change all data. Set requirepass, or bind to loopback only", addr)
			}
			return
		}
	}
}

// reviewExposure follows a change to the listeners, the settings or a user.
func (s *Server) reviewExposure() {
	var addrs []net.Addr
	for _, ln := range s.listeners.all() {
		addrs = append(addrs, ln.Addr())
	}
	s.exposure.review(s.log, !s.cfg.ProtectedMode && s.acl.Default().Open(), addrs)
}
