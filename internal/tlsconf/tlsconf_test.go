package tlsconf

import (
	"crypto/tls"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/config"
	"gyre/internal/testkit"
)

func load(t *testing.T, ca *testkit.Authority, args ...string) (Configs, error) {
	t.Helper()
	cfg, err := config.Load(slices.Concat(ca.ServerFlags(), []string{"--tls-port", "1"}, args), nil)
	require.NoError(t, err)
	return Load(cfg)
}

func mustLoad(t *testing.T, ca *testkit.Authority, args ...string) Configs {
	t.Helper()
	configs, err := load(t, ca, args...)
	require.NoError(t, err)
	return configs
}

func openssl(t *testing.T, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), testkit.Program(t, "openssl"), args...).CombinedOutput()
	require.NoError(t, err, "%s", out)
	return strings.TrimSpace(string(out))
}

// meet connects two sides, and returns the server's view and the client's error.
func meet(t *testing.T, server, client *tls.Config) (tls.ConnectionState, error) {
	t.Helper()
	ln, err := tls.Listen("tcp", "127.0.0.1:0", server)
	require.NoError(t, err)
	defer ln.Close()
	raw, err := net.Dial("tcp", ln.Addr().String())
	require.NoError(t, err)
	defer raw.Close()
	conn, err := ln.Accept()
	require.NoError(t, err)
	go func() {
		_, _ = io.WriteString(conn, "hello")
		conn.Close()
	}()
	_, err = io.ReadAll(tls.Client(raw, client))
	return conn.(*tls.Conn).ConnectionState(), err
}

func TestRefusals(t *testing.T) {
	ca := testkit.NewAuthority(t)
	for _, test := range []struct{ setting, value, reason string }{
		{"tls-cert-file", "", "must both be set"},
		{"tls-cert-file", "missing.pem", "no such file"},
		{"tls-cert-file", t.TempDir(), "not a regular file"},
		{"tls-key-file", ca.KeyFile, "does not match"},
		{"tls-key-file", ca.CertFile, "no private key"},
		{"tls-client-cert-file", ca.CertFile, "must both be set"},
		{"tls-ca-cert-file", "", "need tls-ca-cert-file or"},
		{"tls-ca-cert-file", ca.KeyFile, "holds no certificate"},
		{"tls-ca-cert-dir", filepath.Dir(ca.CertFile) + "/missing", "no such file"},
		{"tls-protocols", "SSLv3", "is none of"},
		{"tls-protocols", "TLSv1.1 TLSv1.3", "cannot be turned off"},
		{"tls-ciphers", "RC4:DHE-RSA-AES128-SHA", "allows no cipher"},
		{"tls-ciphers", "DEFAULT@SECLEVEL=3", "cannot be enforced"},
		{"tls-ciphers", "DEFAULT:!WEAK", "cannot tell"},
		{"tls-ciphersuites", "TLS_AES_256_GCM_SHA384", "cannot be turned off"},
	} {
		_, err := load(t, ca, "--"+test.setting, test.value)
		require.ErrorContains(t, err, test.reason, test.value)
		require.ErrorContains(t, err, test.setting)
	}
}

func TestProtocols(t *testing.T) {
	ca := testkit.NewAuthority(t)
	for list, want := range map[string][2]uint16{
		"":                      {tls.VersionTLS12, tls.VersionTLS13},
		"tlsv1.3":               {tls.VersionTLS13, tls.VersionTLS13},
		"TLSv1.2 TLSv1 TLSv1.1": {tls.VersionTLS10, tls.VersionTLS12},
	} {
		c := mustLoad(t, ca, "--tls-protocols", list,
			"--tls-ciphersuites", "TLS_AES_256_GCM_SHA384:TLS_CHACHA20_POLY1305_SHA256:TLS_AES_128_GCM_SHA256")
		assert.Equal(t, want, [2]uint16{c.Server.MinVersion, c.Server.MaxVersion}, list)
		assert.Equal(t, want, [2]uint16{c.Client.MinVersion, c.Client.MaxVersion}, list)
	}
}

func TestCipherListsMeanWhatOpenSSLSays(t *testing.T) {
	lists := []string{
		"DEFAULT:!MEDIUM", "HIGH:!aNULL:!MD5:@STRENGTH", "ECDHE+AESGCM:ECDHE+CHACHA20", "ALL:-AES:AES256", "ALL:!AES:AES256",
		"AES128-SHA256:AES256-SHA256", "ECDHE-RSA-AES128-GCM-SHA256, kEECDH+aECDSA", "AES128-SHA:+ECDHE",
	}
	for _, word := range strings.Fields(noCipher + " " + ecdheRSA + ecdheECDSA + staticRSA + cbc128 + gcm256 + " CHACHA20 SHA256 SSLv3 TLSv1") {
		if word != "ECDH" && !strings.Contains(word, "ECDHE") && !strings.Contains(word, "EECDH") {
			lists = append(lists, "ALL:!"+word)
		}
	}
	for _, list := range lists {
		theirs := strings.Split(openssl(t, "ciphers", list), ":")
		ours, err := parseCiphers(list)
		require.NoError(t, err, list)
		for _, s := range cipherSuites {
			want := slices.Contains(theirs, s.name) && (!s.isWeak() || slices.Contains(splitList(list), s.name))
			assert.Equal(t, want, slices.Contains(ours, s.id), "%s in %s", s.name, list)
		}
	}
}

func TestEncryptedKeys(t *testing.T) {
	ca := testkit.NewAuthority(t)
	own, locked := ca.Issue("server"), filepath.Join(t.TempDir(), "locked.pem")
	flags := []string{"--tls-cert-file", own.CertFile, "--tls-key-file", locked, "--tls-key-file-pass"}
	lock := func(how string) {
		openssl(t, append(strings.Fields(how), "-in", own.KeyFile, "-out", locked, "-passout", "pass:secret")...)
	}
	for _, how := range []string{"pkcs8 -topk8", "pkcs8 -topk8 -v2 des3 -v2prf hmacWithSHA1", "pkcs8 -topk8 -v2 aes128 -v2prf hmacWithSHA512", "ec -aes256"} {
		lock(how)
		assert.Equal(t, own.Leaf, mustLoad(t, ca, append(flags, "secret")...).Server.Certificates[0].Leaf, how)
		_, err := load(t, ca, append(flags, "wrong")...)
		require.ErrorContains(t, err, "tls-key-file", how)
	}
	lock("pkcs8 -topk8 -scrypt")
	_, err := load(t, ca, append(flags, "secret")...)
	require.ErrorIs(t, err, errScheme)
}

func TestAuthoritiesInAFolderNeedHashedNames(t *testing.T) {
	ca, dir := testkit.NewAuthority(t), t.TempDir()
	require.NoError(t, os.Link(ca.CertFile, filepath.Join(dir, "ca.pem")))
	flags := []string{"--tls-ca-cert-file", "", "--tls-ca-cert-dir", dir}
	_, err := load(t, ca, flags...)
	require.ErrorContains(t, err, "openssl rehash")
	openssl(t, "rehash", dir)
	_, err = meet(t, mustLoad(t, ca, flags...).Server, ca.ClientConfig(ca.Issue("user")))
	require.NoError(t, err)
}

func TestClientShowsItsOwnCertificateAndChecksTheAuthority(t *testing.T) {
	ca := testkit.NewAuthority(t)
	own := ca.Issue("replica")
	configs := mustLoad(t, ca, "--tls-client-cert-file", own.CertFile, "--tls-client-key-file", own.KeyFile)
	state, err := meet(t, configs.Server, configs.Client)
	require.NoError(t, err)
	assert.Equal(t, "replica", state.PeerCertificates[0].Subject.CommonName)
	_, err = meet(t, mustLoad(t, testkit.NewAuthority(t), "--tls-auth-clients", "no").Server, configs.Client)
	require.ErrorContains(t, err, "unknown authority")
}

func TestResumption(t *testing.T) {
	ca := testkit.NewAuthority(t)
	resumesAfter := func(wait time.Duration, args ...string) bool {
		server, client := mustLoad(t, ca, args...).Server, ca.ClientConfig(ca.Issue("user"))
		client.ClientSessionCache = tls.NewLRUClientSessionCache(1)
		_, err := meet(t, server, client)
		require.NoError(t, err)
		server.Time = func() time.Time { return time.Now().Add(wait) }
		state, err := meet(t, server, client)
		require.NoError(t, err)
		return state.DidResume
	}
	assert.True(t, resumesAfter(4*time.Minute))
	assert.False(t, resumesAfter(6*time.Minute))
	assert.True(t, resumesAfter(6*time.Minute, "--tls-session-cache-timeout", "600"))
	assert.False(t, resumesAfter(0, "--tls-session-caching", "no"))
}
