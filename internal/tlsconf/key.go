package tlsconf

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/des"
	"crypto/pbkdf2"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"crypto/x509"
	"encoding/asn1"
	"encoding/pem"
	"errors"
	"hash"
	"strings"
)

const (
	oidPBES2  = "1.2.840.113549.1.5.13"
	oidPBKDF2 = "1.2.840.113549.1.5.12"
	// maxIterations keeps a damaged file from holding the server for minutes.
	maxIterations = 10_000_000
)

var (
	errPassphrase = errors.New("the key is encrypted, and the passphrase is missing or wrong")
	errScheme     = errors.New("the key's encryption is not PBKDF2 with AES-CBC or 3DES: convert it with openssl pkcs8 -topk8 -v2 aes256")
)

// keyHashes are by object identifier. None means SHA-1.
var keyHashes = map[string]func() hash.Hash{
	"":                    sha1.New,
	"1.2.840.113549.2.7":  sha1.New,
	"1.2.840.113549.2.9":  sha256.New,
	"1.2.840.113549.2.10": sha512.New384,
	"1.2.840.113549.2.11": sha512.New,
}

// keyCiphers are by object identifier, and all in CBC mode.
var keyCiphers = map[string]struct {
	keySize int
	block   func(key []byte) (cipher.Block, error)
}{
	"2.16.840.1.101.3.4.1.2":  {16, aes.NewCipher},
	"2.16.840.1.101.3.4.1.22": {24, aes.NewCipher},
	"2.16.840.1.101.3.4.1.42": {32, aes.NewCipher},
	"1.2.840.113549.3.7":      {24, des.NewTripleDESCipher},
}

type algorithm[P any] struct {
	ID     asn1.ObjectIdentifier
	Params P `asn1:"optional"`
}

// encryptedKey is PKCS #8's EncryptedPrivateKeyInfo under PBES2 (RFC 8018).
type encryptedKey struct {
	Scheme algorithm[struct {
		Derivation algorithm[struct {
			Salt       []byte
			Iterations int
			KeySize    int                      `asn1:"optional"`
			Hash       algorithm[asn1.RawValue] `asn1:"optional"`
		}]
		Cipher algorithm[[]byte] // with its initialisation vector
	}]
	Data []byte
}

// decryptKey returns the first private key of a PEM file, as plain PEM.
func decryptKey(text []byte, pass string) ([]byte, error) {
	block, rest := pem.Decode(text)
	for block != nil && !strings.HasSuffix(block.Type, "PRIVATE KEY") {
		block, rest = pem.Decode(rest)
	}
	var err error
	switch {
	case block == nil:
		return nil, errors.New("the file holds no private key in PEM form")
	case block.Type == "ENCRYPTED PRIVATE KEY":
		if block.Bytes, err = decryptPKCS8(block.Bytes, pass); err != nil {
			return nil, err
		}
	case block.Headers["DEK-Info"] != "":
		//nolint:staticcheck // The format is weak, but it is what OpenSSL 1 wrote.
		if block.Bytes, err = x509.DecryptPEMBlock(block, []byte(pass)); err != nil {
			return nil, errPassphrase
		}
	}
	return pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: block.Bytes}), nil
}

func decryptPKCS8(der []byte, pass string) ([]byte, error) {
	var k encryptedKey
	if _, err := asn1.Unmarshal(der, &k); err != nil {
		return nil, errScheme
	}
	kdf, encryption := k.Scheme.Params.Derivation, k.Scheme.Params.Cipher
	newHash, c := keyHashes[kdf.Params.Hash.ID.String()], keyCiphers[encryption.ID.String()]
	if k.Scheme.ID.String() != oidPBES2 || kdf.ID.String() != oidPBKDF2 || newHash == nil || c.block == nil {
		return nil, errScheme
	}
	if kdf.Params.Iterations > maxIterations {
		return nil, errors.New("the key's encryption asks for too many iterations")
	}
	key, err := pbkdf2.Key(newHash, pass, kdf.Params.Salt, kdf.Params.Iterations, c.keySize)
	if err != nil {
		return nil, err
	}
	block, err := c.block(key)
	if err != nil {
		return nil, err
	}
	if len(encryption.Params) != block.BlockSize() || len(k.Data)%block.BlockSize() != 0 {
		return nil, errors.New("the encrypted key is damaged")
	}
	cipher.NewCBCDecrypter(block, encryption.Params).CryptBlocks(k.Data, k.Data)
	// The key gives its own length, so the padding after it needs no reading.
	var plain asn1.RawValue
	if _, err := asn1.Unmarshal(k.Data, &plain); err != nil {
		return nil, errPassphrase
	}
	if _, err := x509.ParsePKCS8PrivateKey(plain.FullBytes); err != nil {
		return nil, errPassphrase
	}
	return plain.FullBytes, nil
}
