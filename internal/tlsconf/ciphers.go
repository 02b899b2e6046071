package tlsconf

import (
	"crypto/tls"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// OpenSSL's keywords, by the part of a cipher that they describe.
const (
	ecdheRSA   = "ECDHE EECDH ECDH kECDHE kEECDH aRSA "
	ecdheECDSA = "ECDHE EECDH ECDH kECDHE kEECDH aECDSA ECDSA "
	staticRSA  = "RSA kRSA aRSA "
	gcm128     = "AES AES128 AESGCM TLSv1.2"
	gcm256     = "AES AES256 AESGCM TLSv1.2"
	chacha     = "CHACHA20 TLSv1.2"
	cbc128     = "AES AES128 CBC SHA SHA1 "
	cbc256     = "AES AES256 CBC SHA SHA1 "
	cbcSHA256  = "AES AES128 CBC SHA256 TLSv1.2"
	anyCipher  = "ALL DEFAULT HIGH "
	// noCipher are the keywords that describe nothing on offer.
	noCipher = "COMPLEMENTOFALL COMPLEMENTOFDEFAULT MEDIUM LOW EXP EXPORT EXPORT40 EXPORT56 NULL eNULL aNULL " +
		"ADH AECDH DH DHE EDH kDHE kEDH kDH kDHr kDHd aDH kECDH kECDHr kECDHe aECDH DSS aDSS PSK kPSK aPSK kDHEPSK " +
		"kECDHEPSK kRSAPSK SRP kSRP aSRP KRB5 kGOST aGOST GOST94 GOST89MAC DES 3DES RC2 RC4 IDEA SEED MD5 SHA384 " +
		"AESCCM AESCCM8 ARIA ARIA128 ARIA256 ARIAGCM CAMELLIA CAMELLIA128 CAMELLIA256 SSLv2"
)

type cipherSuite struct {
	id       uint16
	name     string // OpenSSL's
	keywords string
}

// cipherSuites is what crypto/tls has for TLS 1.2 and before, less RC4 and 3DES.
var cipherSuites = []cipherSuite{
	{tls.TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256, "ECDHE-ECDSA-AES128-GCM-SHA256", ecdheECDSA + gcm128},
	{tls.TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384, "ECDHE-ECDSA-AES256-GCM-SHA384", ecdheECDSA + gcm256},
	{tls.TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256, "ECDHE-ECDSA-CHACHA20-POLY1305", ecdheECDSA + chacha},
	{tls.TLS_ECDHE_ECDSA_WITH_AES_128_CBC_SHA, "ECDHE-ECDSA-AES128-SHA", ecdheECDSA + cbc128 + "TLSv1 TLSv1.0"},
	{tls.TLS_ECDHE_ECDSA_WITH_AES_256_CBC_SHA, "ECDHE-ECDSA-AES256-SHA", ecdheECDSA + cbc256 + "TLSv1 TLSv1.0"},
	{tls.TLS_ECDHE_ECDSA_WITH_AES_128_CBC_SHA256, "ECDHE-ECDSA-AES128-SHA256", ecdheECDSA + cbcSHA256},
	{tls.TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256, "ECDHE-RSA-AES128-GCM-SHA256", ecdheRSA + gcm128},
	{tls.TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384, "ECDHE-RSA-AES256-GCM-SHA384", ecdheRSA + gcm256},
	{tls.TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256, "ECDHE-RSA-CHACHA20-POLY1305", ecdheRSA + chacha},
	{tls.TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA, "ECDHE-RSA-AES128-SHA", ecdheRSA + cbc128 + "TLSv1 TLSv1.0"},
	{tls.TLS_ECDHE_RSA_WITH_AES_256_CBC_SHA, "ECDHE-RSA-AES256-SHA", ecdheRSA + cbc256 + "TLSv1 TLSv1.0"},
	{tls.TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA256, "ECDHE-RSA-AES128-SHA256", ecdheRSA + cbcSHA256},
	{tls.TLS_RSA_WITH_AES_128_GCM_SHA256, "AES128-GCM-SHA256", staticRSA + gcm128},
	{tls.TLS_RSA_WITH_AES_256_GCM_SHA384, "AES256-GCM-SHA384", staticRSA + gcm256},
	{tls.TLS_RSA_WITH_AES_128_CBC_SHA, "AES128-SHA", staticRSA + cbc128 + "SSLv3"},
	{tls.TLS_RSA_WITH_AES_256_CBC_SHA, "AES256-SHA", staticRSA + cbc256 + "SSLv3"},
	{tls.TLS_RSA_WITH_AES_128_CBC_SHA256, "AES128-SHA256", staticRSA + cbcSHA256},
}

func hasWord(words, word string) bool { return slices.Contains(strings.Fields(words), word) }

func (s cipherSuite) isNamed(name string) bool {
	return name == s.name || name == tls.CipherSuiteName(s.id)
}

// matches reports whether s fits every part of a term such as ECDHE+AESGCM.
func (s cipherSuite) matches(term string) bool {
	for word := range strings.SplitSeq(term, "+") {
		if !s.isNamed(word) && !hasWord(anyCipher+s.keywords, word) {
			return false
		}
	}
	return true
}

// isWeak says that crypto/tls advises against s. Only its name turns it on.
func (s cipherSuite) isWeak() bool {
	return slices.ContainsFunc(tls.InsecureCipherSuites(), func(weak *tls.CipherSuite) bool { return weak.ID == s.id })
}

// parseCiphers returns the ciphers that an OpenSSL cipher list allows. A term
// adds ciphers, "-" before it removes them, and "!" removes them for good.
// Terms that only change the order do nothing: crypto/tls has its own.
func parseCiphers(list string) ([]uint16, error) {
	allowed, banned := make(map[uint16]bool), make(map[uint16]bool)
	for _, item := range splitList(strings.ReplaceAll(list, "@", ":@")) {
		if err := checkCipherItem(item); err != nil {
			return nil, err
		}
		for _, s := range cipherSuites {
			switch {
			case item[0] == '!' && s.matches(item[1:]):
				banned[s.id] = true
			case item[0] == '-' && s.matches(item[1:]):
				allowed[s.id] = false
			case s.isNamed(item), s.matches(item) && !s.isWeak():
				allowed[s.id] = true
			}
		}
	}
	var ids []uint16
	for _, s := range cipherSuites {
		if allowed[s.id] && !banned[s.id] {
			ids = append(ids, s.id)
		}
	}
	if len(ids) == 0 {
		return nil, errors.New("the list allows no cipher that this server has")
	}
	return ids, nil
}

// checkCipherItem refuses a restriction that would otherwise be ignored. An
// unknown cipher's name is none, since that cipher is not on offer.
func checkCipherItem(item string) error {
	if strings.HasPrefix(item, "SUITEB") || item[0] == '@' && !hasWord("@STRENGTH @SECLEVEL=0 @SECLEVEL=1", item) {
		return fmt.Errorf("%q cannot be enforced", item)
	}
	if item[0] != '!' && item[0] != '-' {
		return nil
	}
	for word := range strings.SplitSeq(item[1:], "+") {
		known := hasWord(noCipher, word) || slices.ContainsFunc(cipherSuites, func(s cipherSuite) bool { return s.matches(word) })
		if !known && !strings.ContainsAny(word, "-_") {
			return fmt.Errorf("cannot tell which ciphers %q excludes", item)
		}
	}
	return nil
}
