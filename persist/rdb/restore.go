package rdb

import (
	"encoding/binary"
	"errors"

	"gyre/keyspace"
	"gyre/persist/internal/crc64"
)

// ErrFooter is Restore's verdict on a payload that fails before its value is read.
var ErrFooter = errors.New("the payload has the wrong version or checksum")

// RestoreOptions qualify Restore.
type RestoreOptions struct {
	SkipChecksum bool
	// MaxString is the longest that a compressed string may become, if it is
	// more than 1 GiB, which is the size of the largest pack.
	MaxString int
}

// Restore verifies a payload of DUMP and returns its value, as the keyspace's
// draft. Other errors than ErrFooter are those of [LoadError.Err].
func Restore(payload []byte, ks *keyspace.Keyspace, o RestoreOptions) (keyspace.Entry, error) {
	draft := ks.Draft()
	in, err := openPayload(payload, o)
	if err != nil {
		return draft, err
	}
	err = attempt(func() {
		decodeValue(&draft, in.byte(), &in)
		if in.at != len(in.buf) {
			panic(damage("%d bytes follow the value", len(in.buf)-in.at))
		}
		if !draft.Exists() {
			panic(damage("the collection is empty"))
		}
	})
	if err != nil {
		return ks.Draft(), err
	}
	return draft, nil
}

// openPayload verifies a payload's footer and returns what comes before it.
func openPayload(payload []byte, o RestoreOptions) (input, error) {
	end := len(payload) - 2 - 8
	if end < 0 || binary.LittleEndian.Uint16(payload[end:]) > newestVersion ||
		!o.SkipChecksum && binary.LittleEndian.Uint64(payload[end+2:]) != crc64.Update(0, payload[:end+2]) {
		return input{}, ErrFooter
	}
	return input{buf: payload[:end], maxScratch: max(o.MaxString, 1<<30)}, nil
}
