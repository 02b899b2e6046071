package tlsconf

import (
	"crypto/tls"
	"errors"
	"fmt"
	"slices"
	"strings"
)

var versions = map[string]uint16{
	"tlsv1": tls.VersionTLS10, "tlsv1.1": tls.VersionTLS11, "tlsv1.2": tls.VersionTLS12, "tlsv1.3": tls.VersionTLS13,
}

// parseProtocols returns the oldest and the newest version of a list.
func parseProtocols(list string) (oldest, newest uint16, _ error) {
	var chosen []uint16
	for _, name := range strings.Fields(list) {
		version, ok := versions[strings.ToLower(name)]
		if !ok {
			return 0, 0, fmt.Errorf("%q is none of TLSv1, TLSv1.1, TLSv1.2 and TLSv1.3", name)
		}
		chosen = append(chosen, version)
	}
	if len(chosen) == 0 {
		return tls.VersionTLS12, tls.VersionTLS13, nil
	}
	slices.Sort(chosen)
	chosen = slices.Compact(chosen)
	oldest, newest = chosen[0], chosen[len(chosen)-1]
	if int(newest-oldest) >= len(chosen) {
		return 0, 0, errors.New("a version between two that are on cannot be turned off")
	}
	return oldest, newest, nil
}

// checkSuites accepts a list of TLS 1.3 ciphers if it has all that crypto/tls offers.
func checkSuites(list string) error {
	names := splitList(list)
	for _, suite := range tls.CipherSuites() {
		if slices.Contains(suite.SupportedVersions, tls.VersionTLS13) && !slices.Contains(names, suite.Name) {
			return fmt.Errorf("%s cannot be turned off, unless TLS 1.3 is", suite.Name)
		}
	}
	return nil
}

func splitList(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return strings.ContainsRune(":,; ", r) })
}
