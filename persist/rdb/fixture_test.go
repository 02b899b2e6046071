package rdb

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gyre/internal/listpack"
	"gyre/keyspace"
	"gyre/persist/internal/crc64"
)

// Fixtures are put together by hand, so that they owe nothing to the encoder.

const loadTime = 1_000_000

func emptyKeyspace(t testing.TB) *keyspace.Keyspace {
	ks := keyspace.New(2, func(*keyspace.DB, []byte, keyspace.Event) {})
	ks.SetNow(loadTime)
	t.Cleanup(ks.Close)
	return ks
}

func raw(bytes ...byte) string { return string(bytes) }

func little(n uint64, size int) string {
	return string(binary.LittleEndian.AppendUint64(nil, n)[:size])
}

func big(n uint64) string { return string(binary.BigEndian.AppendUint64(nil, n)) }

func length(n int) string {
	if n < length14 {
		return raw(byte(n))
	}
	return raw(length64) + big(uint64(n))
}

func texts(each ...string) (all string) {
	for _, text := range each {
		all += length(len(text)) + text
	}
	return all
}

func double(f float64) string { return little(math.Float64bits(f), 8) }

func packOf(words string) string {
	p := listpack.New()
	for word := range strings.FieldsSeq(words) {
		p = p.Append(listpack.Of([]byte(word)))
	}
	return texts(string(p))
}

// ziplistOf takes entries that have their tags.
func ziplistOf(entries ...string) string {
	body, last := "", 0
	for _, entry := range entries {
		previous := raw(byte(len(body) - last))
		if len(body)-last >= zipLong {
			previous = raw(zipLong) + little(uint64(len(body)-last), 4)
		}
		body, last = body+previous+entry, len(body)
	}
	return texts(little(uint64(len(body)+11), 4) + little(uint64(last+10), 4) + little(uint64(len(entries)), 2) + body + "\xff")
}

func withChecksum(b string) string { return b + little(crc64.Update(0, []byte(b)), 8) }

func fileOf(items ...string) string {
	return withChecksum("REDIS0012" + strings.Join(items, "") + raw(opEnd))
}

func payloadOf(kind byte, value string) []byte {
	return []byte(withChecksum(raw(kind) + value + "\x0c\x00"))
}

func keyOf(kind byte, key, value string) string { return raw(kind) + texts(key) + value }

func stringKey(key, value string) string { return keyOf(typeString, key, texts(value)) }

// describe returns a value's encoding and contents. What has no order is sorted.
func describe(e keyspace.Entry) string {
	var words []string
	switch e.Type() {
	case keyspace.TypeNone:
		return "missing"
	case keyspace.TypeString:
		words = append(words, string(e.Bytes()))
	case keyspace.TypeList:
		for item := range (&keyspace.List{Entry: e}).All() {
			words = append(words, item.String())
		}
	case keyspace.TypeSet:
		for item := range (&keyspace.Set{Entry: e}).All() {
			words = append(words, item.String())
		}
		slices.Sort(words)
	case keyspace.TypeHash:
		for field, value := range (&keyspace.Hash{Entry: e}).All() {
			words = append(words, fmt.Sprint(field, "=", value))
		}
		slices.Sort(words)
	case keyspace.TypeSortedSet:
		z := keyspace.SortedSet{Entry: e}
		for member, score := range z.Range(0, z.Len(), false) {
			words = append(words, fmt.Sprint(member, "=", score))
		}
	case keyspace.TypeStream:
		words = describeStream(keyspace.Stream{Entry: e})
	}
	return e.Encoding() + ": " + strings.Join(words, " ")
}

func describeStream(s keyspace.Stream) []string {
	words := []string{fmt.Sprintf("%+v", s.Info())}
	for g := range s.Groups() {
		words = append(words, fmt.Sprintf("%s at %v read %d", g.Name, g.LastID, g.EntriesRead))
		for c := range g.Consumers() {
			words = append(words, fmt.Sprintf("%s seen %d active %d", c.Name, c.Seen, c.Active))
		}
		for p := range g.Pending(keyspace.StreamID{}) {
			words = append(words, fmt.Sprintf("%v to %s at %d x%d", p.ID, p.Owner, p.Time, p.Count))
		}
	}
	return words
}
