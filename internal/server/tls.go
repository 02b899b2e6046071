package server

import (
	"slices"
	"strings"

	"gyre/internal/config"
	"gyre/internal/tlsconf"
)

func (s *Server) loadTLS() error {
	configs, err := tlsconf.Load(s.cfg)
	if err == nil {
		s.useTLS(configs)
	}
	return err
}

// useTLS puts configs in force for the connections made from now on.
func (s *Server) useTLS(configs tlsconf.Configs) {
	s.tls = configs
	s.listeners.secure.setTLS(configs.Server)
	if s.cfg.TLS.Cluster {
		s.migrator.SetTLS(configs.Client)
	} else {
		s.migrator.SetTLS(nil)
	}
}

// reloadingTLS extends the apply function of a CONFIG SET. Naming any TLS
// setting reads the files again, since they may have changed under the same
// names. Undoing reads nothing: the files that were good may be gone.
func (s *Server) reloadingTLS(pairs []config.Pair, apply func(old *config.Config) error) func(old *config.Config) error {
	named := slices.IndexFunc(pairs, func(p config.Pair) bool { return strings.HasPrefix(strings.ToLower(p.Name), "tls-") })
	if named < 0 {
		return apply
	}
	before, undoing := s.tls, false
	return func(old *config.Config) error {
		if undoing {
			s.useTLS(before)
			return apply(old)
		}
		undoing = true
		if err := s.loadTLS(); err != nil {
			s.log.Warningf("Keeping the TLS configuration as it was: %v", err)
			return &config.ApplyError{
				Name: strings.ToLower(pairs[named].Name), Reason: "Unable to update TLS configuration. Check server logs.",
			}
		}
		return apply(old)
	}
}
