package rdb

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/keyspace"
)

type valueCase struct {
	kind        byte
	value, want string
}

// tightKeyspace packs up to three members of up to five bytes.
func tightKeyspace(t testing.TB) *keyspace.Keyspace {
	ks := emptyKeyspace(t)
	ks.SetLimits(keyspace.Limits{
		HashEntries: 3, HashValue: 5, SetIntegers: 3, SetEntries: 3, SetValue: 5,
		SortedSetEntries: 3, SortedSetValue: 5, ListSize: 3,
	})
	return ks
}

// Parts of a stream with the entry 5-1, which is pending with consumer c of group g.
var (
	entryID     = big(5) + big(1)
	oneNode     = "\x01" + texts(entryID) + packOf("1 0 1 f 0 2 0 0 v 4")
	groupName   = "\x01\x01g\x05\x01"
	pendingPart = "\x01" + entryID + little(70, 8) + "\x02"
	seenPart    = "\x01\x01c" + little(80, 8)
	ownedPart   = "\x01" + entryID
	laterStream = oneNode + "\x01\x06\x00" + "\x05\x01\x04\x00\x09" + groupName + "\x08" + pendingPart + seenPart
)

func soundValues() []valueCase {
	long := strings.Repeat("x", 300)
	const later = "stream: {Len:1 Added:9 FirstID:5-1 LastID:6-0 MaxDeleted:4-0} g at 5-1 read 8 c seen 80 "
	return []valueCase{
		{typeString, "\x00", "embstr: "},
		{typeString, "\x41\x2c" + long, "raw: " + long},
		{typeString, "\x80\x00\x00\x00\x01a", "embstr: a"},
		{typeString, "\xc0\x80", "int: -128"},
		{typeString, "\xc1\x00\x80", "int: -32768"},
		{typeString, "\xc2\x00\x00\x00\x80", "int: -2147483648"},
		{typeString, "\xc3\x05\x06\x01ab\x40\x01", "embstr: ababab"},

		{typeList, "\x02" + texts("a", "1"), "listpack: a 1"},
		{typeList, "\x04" + texts("a", "b", "c", "d"), "quicklist: a b c d"},
		{typeListZiplist, ziplistOf("\x01a"), "quicklist: a"},
		{typeListZiplist, ziplistOf("\x41\x2c"+long, "\x80\x00\x00\x00\x0212", "\xf1", "\xfd", "\xfe\xff", "\xc0\x00\x80",
			"\xf0\x00\x00\x80", "\xd0\x00\x00\x00\x80", "\xe0"+little(math.MaxInt64, 8)),
			"quicklist: " + long + " 12 0 12 -1 -32768 -8388608 -2147483648 9223372036854775807"},
		{typeListZiplists, "\x02" + ziplistOf() + ziplistOf("\x01a"), "listpack: a"},
		{typeListZiplists, "\x02" + ziplistOf("\x01a") + ziplistOf("\x01b"), "quicklist: a b"},
		{typeListListpacks, "\x01\x02" + packOf("a b"), "listpack: a b"},
		{typeListListpacks, "\x03\x02" + packOf("a") + "\x01" + texts("plain") + "\x02" + packOf("b"), "quicklist: a plain b"},

		{typeSet, "\x02" + texts("2", "1"), "intset: 1 2"},
		{typeSet, "\x02" + texts("2", "a"), "listpack: 2 a"},
		{typeSet, "\x02" + texts("2", "longer"), "hashtable: 2 longer"},
		{typeSet, "\x04" + texts("1", "2", "3", "4"), "hashtable: 1 2 3 4"},
		{typeIntset, texts("\x04\x00\x00\x00\x01\x00\x00\x00\xff\xff\xff\xff"), "intset: -1"},
		{typeIntset, texts("\x02\x00\x00\x00\x04\x00\x00\x00\x01\x00\x02\x00\x03\x00\x04\x00"), "hashtable: 1 2 3 4"},
		{typeSetListpack, packOf("longer 1"), "listpack: 1 longer"},
		{typeSetListpack, packOf("a b c d"), "hashtable: a b c d"},
		{typeSetListpack, texts("\x0a\x00\x00\x00\x01\x00\x817\x02\xff"), "listpack: 7"}, // an integer as text

		{typeHash, "\x01" + texts("f", "v"), "listpack: f=v"},
		{typeHash, "\x02" + texts("f", "v", "g", "longer"), "hashtable: f=v g=longer"},
		{typeHash, "\x04" + texts("a", "1", "b", "2", "c", "3", "d", "4"), "hashtable: a=1 b=2 c=3 d=4"},
		{typeHashZipmap, texts("\x02\x01f\x01\x02v..\x01g\x00\x00\xff"), "listpack: f=v g="},
		{typeHashZipmap, texts("\xfe\x01f\xfe\x2c\x01\x00\x00\x00" + long + "\xff"), "hashtable: f=" + long},
		{typeHashZiplist, ziplistOf("\x01f", "\xf2"), "listpack: f=1"},
		{typeHashListpack, packOf("f longer longer f"), "listpack: f=longer longer=f"},
		{typeHashListpack, packOf("a 1 b 1 c 1 d 1"), "hashtable: a=1 b=1 c=1 d=1"},

		{typeSortedSetText, "\x03\x01a\xfe\x01b\xff\x01c\x031.5", "listpack: b=-Inf c=1.5 a=+Inf"},
		{typeSortedSet, "\x02\x01a" + double(2) + "\x01b" + double(1), "listpack: b=1 a=2"},
		{typeSortedSet, "\x02\x01a" + double(math.Copysign(0, -1)) + texts("longer") + double(1), "skiplist: a=-0 longer=1"},
		{typeSortedSetZiplist, ziplistOf("\x01a", texts("3.1400000000000001")), "listpack: a=3.14"},
		{typeSortedSetListpack, packOf("10 1 9 1 longer inf"), "listpack: 10=1 9=1 longer=+Inf"},
		{typeSortedSetListpack, packOf("a 1 b 2 c 3 d 4.5"), "skiplist: a=1 b=2 c=3 d=4.5"},

		{typeStream1, oneNode + "\x01\x05\x01" + groupName + pendingPart + seenPart + ownedPart,
			"stream: {Len:1 Added:1 FirstID:5-1 LastID:5-1 MaxDeleted:0-0} g at 5-1 read 1 c seen 80 active 80 5-1 to c at 70 x2"},
		{typeStream1, oneNode + "\x03\x05\x01\x00", "stream: {Len:1 Added:3 FirstID:5-1 LastID:5-1 MaxDeleted:0-0}"}, // miscounted
		{typeStream1, "\x00\x00\x07\x00\x00", "stream: {Len:0 Added:0 FirstID:0-0 LastID:7-0 MaxDeleted:0-0}"},
		{typeStream2, laterStream + ownedPart, later + "active 80 5-1 to c at 70 x2"},
		{typeStream3, laterStream + little(75, 8) + ownedPart, later + "active 75 5-1 to c at 70 x2"},
	}
}

func damagedValues() []valueCase {
	huge := length(1 << 50)
	return []valueCase{
		{8, "", "type 8 is unknown"},
		{typeString, "\x82", "length starts with"},
		{typeString, "\x81" + big(1<<63), "impossible"},
		{typeString, huge + "abc", "unexpected EOF"},
		{typeString, "\xc3\x02" + huge + "\x00a", "compressed string"},
		{typeString, "\xc3\x02" + length(1<<29) + "\x00a", "compressed string is damaged"},
		{typeString, "\xc3\x02\x03\x20\x00", "compressed string is damaged"},

		{typeList, huge + texts("a"), "unexpected EOF"},
		{typeListListpacks, "\x02\x02" + packOf("a") + "\x03", "unknown kind 3"},
		{typeListListpacks, "\x01\x01\x00", "empty plain chunk"},
		{typeListListpacks, "\x01\x02" + texts("not a pack"), "listpack has the wrong size"},
		{typeListZiplist, texts("not a ziplist"), "ziplist has the wrong size"},
		{typeListZiplist, ziplistOf("\x05a"), "runs past the end"},
		{typeListZiplist, ziplistOf("\xc1"), "unknown tag"},
		{typeListZiplist, ziplistOf("\xf1\x05\xf1"), "the one before it"},
		{typeListZiplist, ziplistOf("\xf1\x02\xf1"), "header does not match"},

		{typeSet, "\x02" + texts("1", "1"), "twice"},
		{typeSet, huge + texts("a", "a"), "twice"},
		{typeSetListpack, packOf("a b a"), "twice"},
		{typeSetListpack, texts("\x0c\x00\x00\x00\x02\x00\x817\x02\x07\x01\xff"), "twice"},
		{typeIntset, texts("\x02\x00\x00\x00\x02\x00\x00\x00\x02\x00\x01\x00"), "out of order"},
		{typeIntset, texts("\x02\x00\x00\x00\x01\x00\x00\x00\x01\x00\x02\x00"), "wrong size"},
		{typeIntset, texts("\x03\x00\x00\x00\x01\x00\x00\x00abc"), "damaged header"},

		{typeHash, "\x02" + texts("f", "1", "f", "2"), "twice"},
		{typeHashListpack, packOf("f 1 f 2"), "twice"},
		{typeHashListpack, packOf("f 1 g"), "half a pair"},
		{typeHashZipmap, texts("\x02\x01f\x00\x00\x01f\x00\x00\xff"), "twice"},
		{typeHashZipmap, texts("\x02\x01f\x00\x00\xff"), "wrong count"},
		{typeHashZipmap, texts("\x01\x01f\x00\x09\xff"), "runs past the end"},

		{typeSortedSet, "\x02\x01a" + double(1) + "\x01a" + double(2), "twice"},
		{typeSortedSet, "\x01\x01a" + double(math.NaN()), "not a number"},
		{typeSortedSetText, "\x01\x01a\xfd", "not a number"},
		{typeSortedSetListpack, packOf("a nan"), "not a number"},
		{typeSortedSetListpack, packOf("a one"), "not a number"},
		{typeSortedSetListpack, packOf("a 1 a 2"), "twice"},
		{typeSortedSetListpack, packOf("a 2 b 1"), "out of order"},
		{typeSortedSetListpack, packOf("b 1 a 1"), "out of order"},

		{typeStream1, "\x01" + texts("short"), "ID has 5 bytes"},
		{typeStream1, "\x00\x01\x05\x01\x00", "a length but no entries"},
		{typeStream2, laterStream + "\x00", "no consumer"},
	}
}

func TestEveryEncodingIsRead(t *testing.T) {
	ks := tightKeyspace(t)
	for _, c := range soundValues() {
		draft, err := Restore(payloadOf(c.kind, c.value), ks, RestoreOptions{})
		require.NoError(t, err, c.want)
		assert.Equal(t, c.want, describe(draft))

		file := fileOf(raw(opExpireMillis), little(loadTime, 8), keyOf(c.kind, "k", c.value))
		_, err = Load(strings.NewReader(file), ks, LoadOptions{Replace: true})
		require.NoError(t, err, c.want)
		e := ks.DB(0).Inspect([]byte("k"))
		assert.Equal(t, c.want, describe(e))
		assert.EqualValues(t, loadTime, e.Deadline(), c.want)
		require.NoError(t, ks.Check(), c.want)
	}
}

func TestDamageIsNamedAndLeavesNothing(t *testing.T) {
	ks := tightKeyspace(t)
	for _, c := range damagedValues() {
		_, err := Restore(payloadOf(c.kind, c.value), ks, RestoreOptions{})
		assert.ErrorContains(t, err, c.want)
		for _, o := range []LoadOptions{{}, {Discard: true}} {
			_, err = Load(strings.NewReader("REDIS0012"+keyOf(c.kind, "k", c.value)), ks, o)
			assert.ErrorContains(t, err, c.want)
			assert.Zero(t, ks.Memory().Used, c.want)
		}
	}
}

func TestAPayloadIsExactlyOneValue(t *testing.T) {
	ks := emptyKeyspace(t)
	_, err := Restore(payloadOf(typeString, texts("a", "b")), ks, RestoreOptions{})
	assert.ErrorContains(t, err, "2 bytes follow")
	_, err = Restore(payloadOf(typeSetListpack, packOf("")), ks, RestoreOptions{})
	assert.ErrorContains(t, err, "empty")
	assert.Zero(t, ks.Memory().Used)
}

func FuzzRestore(f *testing.F) {
	for _, c := range append(soundValues(), damagedValues()...) {
		f.Add(c.kind, c.value)
	}
	f.Fuzz(func(t *testing.T, kind byte, value string) {
		ks := tightKeyspace(t)
		if draft, err := Restore(payloadOf(kind, value), ks, RestoreOptions{}); err == nil {
			e := ks.DB(0).Write([]byte("k"))
			draft.Publish(&e)
			require.NoError(t, ks.Check())
			require.NotEqual(t, "missing", describe(e))
		}
		requireNoLeak(t, ks)
	})
}

func requireNoLeak(t *testing.T, ks *keyspace.Keyspace) {
	for i := range ks.Databases() {
		ks.DB(i).Flush()
	}
	for ks.Unfreed() > 0 {
		ks.Tidy()
	}
	require.Zero(t, ks.Memory().Used)
}
