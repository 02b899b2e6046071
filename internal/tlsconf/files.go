package tlsconf

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"

	"gyre/internal/config"
)

// maxFile is far more than the bundle of every public authority.
const maxFile = 16 << 20

// The names under which OpenSSL looks for certificates in a folder. Trusting
// other files there would trust more than Redis does.
var hashedName = regexp.MustCompile(`^[0-9a-f]{8}\.[0-9]+$`)

// readFile refuses what could keep its caller waiting, such as a pipe.
func readFile(path string) ([]byte, error) {
	file, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !file.Mode().IsRegular() || file.Size() > maxFile {
		return nil, fmt.Errorf("%q is not a regular file of at most %d MiB", path, maxFile>>20)
	}
	return os.ReadFile(path)
}

// loadIdentity reads the files of the settings whose names begin with prefix.
func loadIdentity(cfg *config.Config, prefix string, id config.Identity) (none tls.Certificate, _ error) {
	if id.CertFile == "" || id.KeyFile == "" {
		return none, fmt.Errorf("%[1]s-cert-file and %[1]s-key-file must both be set", prefix)
	}
	chain, err := readFile(cfg.Path(id.CertFile))
	if err != nil {
		return none, fmt.Errorf("%s-cert-file: %w", prefix, err)
	}
	key, err := readFile(cfg.Path(id.KeyFile))
	if err == nil {
		key, err = decryptKey(key, id.KeyPass)
	}
	if err != nil {
		return none, fmt.Errorf("%s-key-file: %w", prefix, err)
	}
	pair, err := tls.X509KeyPair(chain, key)
	if err != nil {
		return none, fmt.Errorf("%[1]s-cert-file and %[1]s-key-file: %w", prefix, err)
	}
	return pair, nil
}

// loadAuthorities never returns a nil pool, which would stand for the system's.
func loadAuthorities(cfg *config.Config) (*x509.CertPool, error) {
	pool := x509.NewCertPool()
	if name := cfg.TLS.CAFile; name != "" {
		if err := addFile(pool, cfg.Path(name)); err != nil {
			return nil, fmt.Errorf("tls-ca-cert-file: %w", err)
		}
	}
	if name := cfg.TLS.CADir; name != "" {
		if err := addFolder(pool, cfg.Path(name)); err != nil {
			return nil, fmt.Errorf("tls-ca-cert-dir: %w", err)
		}
	}
	return pool, nil
}

func addFile(pool *x509.CertPool, path string) error {
	text, err := readFile(path)
	if err == nil && !pool.AppendCertsFromPEM(text) {
		return fmt.Errorf("%q holds no certificate", path)
	}
	return err
}

func addFolder(pool *x509.CertPool, dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if !hashedName.MatchString(entry.Name()) {
			continue
		}
		// A link may outlive the certificate it was made for.
		if err := addFile(pool, filepath.Join(dir, entry.Name())); err != nil && !errors.Is(err, os.ErrNotExist) {
			return err
		}
	}
	if pool.Equal(x509.NewCertPool()) {
		return fmt.Errorf("%q holds no certificate under a name from openssl rehash", dir)
	}
	return nil
}
