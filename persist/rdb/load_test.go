package rdb

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/keyspace"
)

func variedFile() string {
	return fileOf(
		raw(opAux), texts("redis-bits"), "\xc0\x40",
		raw(opSelectDB, 1, opResizeDB, 5, 2, opSlotInfo, 7, 5, 2),
		raw(opExpireSeconds), little(2000, 4), raw(opIdle, 30), stringKey("later", "a"),
		raw(opExpireMillis), little(0, 8), keyOf(typeSet, "past", "\x01\x01m"),
		raw(opFrequency, 9), stringKey("plain", "b"),
		keyOf(typeHash, "empty", "\x00"),
	)
}

func TestLoad(t *testing.T) {
	ks, file, seen := emptyKeyspace(t), variedFile(), 0
	got, err := Load(strings.NewReader(file+"*1\r\n"), ks, LoadOptions{AfterKey: func() { seen++ }})
	require.NoError(t, err)
	assert.Equal(t, Loaded{
		Version: 12, Aux: []Aux{{"redis-bits", "64"}}, Keys: 2, Expired: 1, Empty: 1, Size: int64(len(file)), Rest: got.Rest,
	}, got)
	assert.NoError(t, iotest.TestReader(got.Rest, []byte("*1\r\n")))
	assert.Equal(t, 4, seen)
	assert.Equal(t, 2, ks.DB(1).Len())

	later, plain := ks.DB(1).Inspect([]byte("later")), ks.DB(1).Inspect([]byte("plain"))
	assert.Equal(t, []int64{2_000_000, 30}, []int64{later.Deadline(), later.IdleSeconds()})
	assert.Equal(t, []int64{keyspace.NoDeadline, 0}, []int64{plain.Deadline(), plain.IdleSeconds()})
}

func TestLoadOptions(t *testing.T) {
	load := func(file string, o LoadOptions) *keyspace.Keyspace {
		ks := emptyKeyspace(t)
		_, err := Load(strings.NewReader(file), ks, o)
		require.NoError(t, err)
		return ks
	}
	past := load(variedFile(), LoadOptions{KeepExpired: true}).DB(1).Inspect([]byte("past"))
	assert.True(t, past.Expired())

	assert.Zero(t, load(fileOf(raw(opSelectDB, 60), stringKey("k", "v")), LoadOptions{Discard: true}).Memory().Used)

	twice := fileOf(stringKey("k", "old"), keyOf(typeSet, "k", "\x01\x01m"))
	assert.Equal(t, "listpack: m", describe(load(twice, LoadOptions{Replace: true}).DB(0).Inspect([]byte("k"))))

	unsummed := "REDIS0005" + stringKey("k", "v") + raw(opEnd)
	assert.Equal(t, 1, load(unsummed+"12345678", LoadOptions{SkipChecksum: true}).DB(0).Len())
	assert.Equal(t, 1, load(unsummed+little(0, 8), LoadOptions{}).DB(0).Len())
	assert.Equal(t, 1, load(strings.Replace(unsummed, "5", "4", 1), LoadOptions{}).DB(0).Len())

	var code string
	load(fileOf(raw(opFunction), texts("#!lua")), LoadOptions{Function: func(b []byte) error {
		code = string(b)
		return nil
	}})
	assert.Equal(t, "#!lua", code)
}

func TestErrorsNameOffsetAndCause(t *testing.T) {
	const moduleID = "\x81\x45\xe2\x52\x38\xdf\x91\x2c\x03"
	first := stringKey("a", "1")
	for _, test := range []struct {
		file, want  string
		unsupported bool
	}{
		{"*2\r\n$6\r\nSELECT", "at offset 0: this is not an RDB file", false},
		{"REDIS0000", "at offset 0: this is not an RDB file", false},
		{"REDIS0013", "at offset 0: the file has RDB version 13", true},
		{"VALKEY080", "at offset 0: the file has Valkey's own format", true},
		{"REDIS0009\xff12345678", "at offset 10: the checksum is", false},
		{fileOf(first, first, stringKey("b", "2")), `at offset 14, in key "a": the key is already in database 0`, false},
		{fileOf(first, keyOf(typeIntset, "\n", "\x00"), "\x00\x82"), `at offset 14, in key "\n": an intset has no header`, false},
		{fileOf(first, raw(opSelectDB, 2)), "at offset 14: the file uses database 2, but the setting 'databases' is 2", true},
		{fileOf(first, keyOf(typeModule, "j", moduleID)), `at offset 14, in key "j": the data belongs to the module type ReJSON-RL`, true},
		{fileOf(raw(opModuleAux), moduleID), "at offset 9: the data belongs to the module type ReJSON-RL", true},
		{fileOf(keyOf(typeLastExpiringHash, "h", "")), "deadlines on hash fields", true},
		{fileOf(raw(opFunction), texts("#!lua")), "function library", true},
		{fileOf(raw(opEarlyFunction)), "release candidates", true},
	} {
		_, err := Load(strings.NewReader(test.file), emptyKeyspace(t), LoadOptions{})
		assert.ErrorContains(t, err, test.want)
		assert.Equal(t, test.unsupported, errors.Is(err, errors.ErrUnsupported), test.want)
	}
}

func TestAFileThatIsCutAnywhereFails(t *testing.T) {
	file, errDisk := variedFile(), errors.New("bad sector")
	for cut := range len(file) {
		for cause, end := range map[error]error{io.ErrUnexpectedEOF: io.EOF, errDisk: errDisk} {
			_, err := Load(io.MultiReader(strings.NewReader(file[:cut]), iotest.ErrReader(end)), emptyKeyspace(t), LoadOptions{})
			var failure *LoadError
			require.ErrorAs(t, err, &failure)
			require.ErrorIs(t, err, cause)
			require.LessOrEqual(t, failure.Offset, int64(cut))
		}
	}
}

func TestALackOfMemoryIsAnError(t *testing.T) {
	refuse := func() { panic(keyspace.ErrNoMemory) }
	_, err := Load(strings.NewReader(variedFile()), emptyKeyspace(t), LoadOptions{AfterKey: refuse})
	assert.ErrorIs(t, err, keyspace.ErrNoMemory)
}

func TestClaimsGetNoMemory(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for _, value := range []string{length(1 << 30), "\xc3\x02" + length(1<<30) + "\x00a"} {
		_, err := Load(strings.NewReader(fileOf(keyOf(typeString, "k", value))), emptyKeyspace(t), LoadOptions{})
		assert.Error(t, err)
	}
	runtime.ReadMemStats(&after)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(4*inputSize))
}

func TestAnnouncedSizesAreBelievedOnlySoFar(t *testing.T) {
	const keys = 30_000
	var items strings.Builder
	for i := range keys {
		items.WriteString(raw(opExpireMillis) + little(uint64(loadTime+i), 8) + stringKey(fmt.Sprint(i), ""))
	}
	measure := func(announced int) (peak, final float64) {
		ks := emptyKeyspace(t)
		_, err := Load(strings.NewReader(fileOf(raw(opResizeDB), length(announced), "\x00", items.String())), ks,
			LoadOptions{AfterKey: func() { peak = max(peak, float64(ks.Memory().Used)) }})
		require.NoError(t, err)
		require.NoError(t, ks.Check())
		require.Equal(t, keys, ks.DB(0).Len())
		return peak, float64(ks.Memory().Used)
	}
	_, plain := measure(0)
	_, honest := measure(keys)
	peak, final := measure(1 << 62)
	assert.InEpsilon(t, plain, honest, 0.1)
	assert.Greater(t, peak, 2*plain)
	assert.Less(t, peak, reserveFactor*plain)
	assert.Less(t, final, 2*plain)
}

// Keys wait in a batch, and a field for its value, while buffers are changed and reused.
func TestBytesOutliveTheirBuffer(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var file strings.Builder
	want := map[string]string{}
	for i := range 1500 {
		key, size := fmt.Sprint("key", i), random.IntN(8000)
		if random.IntN(200) == 0 {
			size *= 150
		}
		text := strings.Repeat(key, 20+size/len(key))
		switch random.IntN(100) {
		case 0:
			file.WriteString(keyOf(typeHash, key, "\x02"+texts("a"+text, text, "b", text)))
			want[key] = fmt.Sprintf("hashtable: a%[1]s=%[1]s b=%[1]s", text)
		case 1, 2, 3, 4, 5, 6, 7, 8, 9:
			file.WriteString(keyOf(typeString, key, "\xc1"+little(uint64(i), 2)))
			want[key] = fmt.Sprint("int: ", i)
		default:
			file.WriteString(stringKey(key, text))
			want[key] = "raw: " + text
		}
	}
	ks := emptyKeyspace(t)
	_, err := Load(iotest.HalfReader(strings.NewReader(fileOf(file.String()))), ks, LoadOptions{})
	require.NoError(t, err)
	for key, value := range want {
		require.Equal(t, value, describe(ks.DB(0).Inspect([]byte(key))))
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(variedFile(), false)
	for _, c := range append(soundValues(), damagedValues()...) {
		f.Add(fileOf(stringKey("a", "1"), keyOf(c.kind, "k", c.value)), true)
	}
	f.Fuzz(func(t *testing.T, file string, replace bool) {
		ks := tightKeyspace(t)
		got, err := Load(strings.NewReader(file), ks, LoadOptions{SkipChecksum: true, Replace: replace})
		require.NoError(t, ks.Check())
		if err == nil && !replace {
			require.EqualValues(t, got.Keys, ks.DB(0).Len()+ks.DB(1).Len())
		}
		requireNoLeak(t, ks)
	})
}
