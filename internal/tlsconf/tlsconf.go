// Package tlsconf turns Redis' tls-* settings, which are in OpenSSL's terms,
// into configurations for crypto/tls. A restriction that crypto/tls cannot
// enforce is an error; it is never dropped.
package tlsconf

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"gyre/internal/config"
)

// defaultTicketLife is what OpenSSL takes a timeout of zero to mean.
const defaultTicketLife = 2 * time.Hour

// Configs are the two sides of one reading of the settings and their files.
// They never change, and any goroutine may use them.
type Configs struct {
	Server *tls.Config
	// Client is for connections to other servers. As in Redis, the peer's
	// certificate must come from a configured authority but may bear any name.
	Client *tls.Config
}

// Load reads the files that the settings name. If nothing uses TLS it reads
// nothing, and both configurations are nil.
func Load(cfg *config.Config) (Configs, error) {
	t := &cfg.TLS
	if !t.InUse() {
		return Configs{}, nil
	}
	base, err := negotiable(t)
	if err != nil {
		return Configs{}, err
	}
	own, err := loadIdentity(cfg, "tls", t.Server)
	if err != nil {
		return Configs{}, err
	}
	asClient := own
	if t.Client.CertFile != "" {
		if asClient, err = loadIdentity(cfg, "tls-client", t.Client); err != nil {
			return Configs{}, err
		}
	}
	if t.CAFile == "" && t.CADir == "" && (t.AuthClients != "no" || t.Replication || t.Cluster) {
		return Configs{}, errors.New("tls-auth-clients, tls-replication and tls-cluster need tls-ca-cert-file or tls-ca-cert-dir")
	}
	authorities, err := loadAuthorities(cfg)
	if err != nil {
		return Configs{}, err
	}
	return Configs{Server: server(base.Clone(), t, own, authorities), Client: client(base, asClient, authorities)}, nil
}

// negotiable returns a configuration with the versions and ciphers allowed.
func negotiable(t *config.TLS) (*tls.Config, error) {
	// Small first records help a browser to start early. A reply is of use only whole.
	c := &tls.Config{DynamicRecordSizingDisabled: true}
	var err error
	if c.MinVersion, c.MaxVersion, err = parseProtocols(t.Protocols); err != nil {
		return nil, fmt.Errorf("tls-protocols: %w", err)
	}
	if c.CipherSuites, err = parseCiphers(cmp.Or(t.Ciphers, "DEFAULT")); err != nil {
		return nil, fmt.Errorf("tls-ciphers: %w", err)
	}
	if t.CipherSuites != "" && c.MaxVersion == tls.VersionTLS13 {
		if err := checkSuites(t.CipherSuites); err != nil {
			return nil, fmt.Errorf("tls-ciphersuites: %w", err)
		}
	}
	return c, nil
}

func server(c *tls.Config, t *config.TLS, own tls.Certificate, authorities *x509.CertPool) *tls.Config {
	c.Certificates, c.ClientCAs = []tls.Certificate{own}, authorities
	switch t.AuthClients {
	case "no":
	case "optional":
		c.ClientAuth = tls.VerifyClientCertIfGiven
	default:
		c.ClientAuth = tls.RequireAndVerifyClientCert
	}
	c.SessionTicketsDisabled = !t.SessionCaching
	c.Time = time.Now
	expireTickets(c, cmp.Or(time.Duration(t.SessionTimeout)*time.Second, defaultTicketLife))
	return c
}

// expireTickets seals into each ticket the time after which it is ignored.
func expireTickets(c *tls.Config, life time.Duration) {
	c.WrapSession = func(conn tls.ConnectionState, s *tls.SessionState) ([]byte, error) {
		s.Extra = [][]byte{binary.BigEndian.AppendUint64(nil, uint64(c.Time().Add(life).UnixMilli()))}
		return c.EncryptTicket(conn, s)
	}
	c.UnwrapSession = func(ticket []byte, conn tls.ConnectionState) (*tls.SessionState, error) {
		s, err := c.DecryptTicket(ticket, conn)
		if s == nil || c.Time().UnixMilli() > int64(binary.BigEndian.Uint64(s.Extra[0])) {
			return nil, err
		}
		return s, nil
	}
}

func client(c *tls.Config, own tls.Certificate, authorities *x509.CertPool) *tls.Config {
	c.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &own, nil }
	// The built-in check insists on a name, so this one takes its place.
	c.InsecureSkipVerify = true
	c.VerifyConnection = func(conn tls.ConnectionState) error {
		options := x509.VerifyOptions{Roots: authorities, Intermediates: x509.NewCertPool()}
		for _, cert := range conn.PeerCertificates[1:] {
			options.Intermediates.AddCert(cert)
		}
		_, err := conn.PeerCertificates[0].Verify(options)
		return err
	}
	return c
}
