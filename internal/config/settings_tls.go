package config

import "math"

// TLS holds the tls-* settings. Package tlsconf is what checks them.
type TLS struct {
	Port                 int
	Server, Client       Identity
	CAFile, CADir        string
	AuthClients          string
	Protocols            string
	Ciphers              string
	CipherSuites         string
	SessionCaching       bool
	SessionTimeout       int // seconds
	Replication, Cluster bool

	// These are kept only for CONFIG GET.
	PreferServerCiphers bool
	SessionCacheSize    int
	DHParamsFile        string
}

// Identity names a certificate and its private key.
type Identity struct {
	CertFile, KeyFile, KeyPass string
}

// InUse reports whether anything is to be sent over TLS.
func (t *TLS) InUse() bool { return t.Port != 0 || t.Replication || t.Cluster }

func (c *Config) tlsSettings() table {
	t := &c.TLS
	return table{
		{name: "tls-port", def: "0", value: integer(&t.Port, 0, math.MaxUint16),
			doc: "TCP port to listen on for TLS; 0 turns it off."},
		{name: "tls-cert-file", value: text(&t.Server.CertFile),
			doc: "PEM file of the server's certificate, followed by any intermediate ones."},
		{name: "tls-key-file", value: text(&t.Server.KeyFile),
			doc: "PEM file of the private key for tls-cert-file."},
		{name: "tls-key-file-pass", value: text(&t.Server.KeyPass), flags: sensitive,
			doc: "Passphrase of tls-key-file, if that is encrypted."},
		{name: "tls-client-cert-file", value: text(&t.Client.CertFile),
			doc: "PEM file of the certificate shown to other servers, in place of tls-cert-file."},
		{name: "tls-client-key-file", value: text(&t.Client.KeyFile),
			doc: "PEM file of the private key for tls-client-cert-file."},
		{name: "tls-client-key-file-pass", value: text(&t.Client.KeyPass), flags: sensitive,
			doc: "Passphrase of tls-client-key-file, if that is encrypted."},
		{name: "tls-ca-cert-file", value: text(&t.CAFile),
			doc: "PEM file of the authorities that vouch for clients and other servers."},
		{name: "tls-ca-cert-dir", value: text(&t.CADir),
			doc: "Folder of more such authorities, under the names that openssl rehash gives them."},
		{name: "tls-auth-clients", def: "yes", value: enum(&t.AuthClients, "no", "yes", "optional"),
			doc: "Whether a client needs a certificate; with optional, one that is shown must be valid."},
		{name: "tls-protocols", value: text(&t.Protocols),
			doc: "Versions to speak, of TLSv1, TLSv1.1, TLSv1.2 and TLSv1.3; empty means the last two."},
		{name: "tls-ciphers", value: text(&t.Ciphers),
			doc: "Ciphers allowed up to TLS 1.2, as an OpenSSL cipher list; their order has no meaning."},
		{name: "tls-ciphersuites", value: text(&t.CipherSuites),
			doc: "Ciphers allowed in TLS 1.3; a list that leaves out one of the usual three is refused."},
		{name: "tls-prefer-server-ciphers", def: "no", value: boolean(&t.PreferServerCiphers), flags: inert,
			doc: "The cipher is chosen by its strength and by both sides' hardware."},
		{name: "tls-session-caching", def: "yes", value: boolean(&t.SessionCaching),
			doc: "Let a client resume a session with a ticket."},
		{name: "tls-session-cache-size", def: "20480", value: integer(&t.SessionCacheSize, 0, math.MaxInt32), flags: inert,
			doc: "Clients keep the tickets, and the server keeps no sessions."},
		{name: "tls-session-cache-timeout", def: "300", value: integer(&t.SessionTimeout, 0, math.MaxInt32),
			doc: "Seconds for which a ticket is good, up to a week; 0 means two hours."},
		{name: "tls-dh-params-file", value: text(&t.DHParamsFile), flags: inert,
			doc: "No cipher uses finite-field Diffie-Hellman."},
		{name: "tls-replication", def: "no", value: boolean(&t.Replication),
			doc: "Use TLS for a replica's connection to its master."},
		{name: "tls-cluster", def: "no", value: boolean(&t.Cluster),
			doc: "Use TLS for MIGRATE's connections."},
	}
}
