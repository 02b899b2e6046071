package rdb

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"io"
	"math"
	"strconv"

	"gyre/keyspace"
)

// LoadOptions qualify Load. The zero value suits a primary that is starting.
type LoadOptions struct {
	// KeepExpired loads even the keys whose deadlines are before the keyspace's time.
	KeepExpired  bool
	SkipChecksum bool
	// Replace lets a key take the place of one that exists. Otherwise that is damage.
	Replace bool
	// Discard only verifies. Each value is dropped once it is built, so any
	// database number will do, and a key that comes twice goes unnoticed.
	Discard bool
	// Function is given the code of each function library, which is valid for
	// the call. If it is nil, a library stops the load.
	Function func(code []byte) error
	// Each, if not nil, is shown each key that counts in Loaded.Keys, even with
	// Discard. Key and value are valid for the call. Its error ends the load.
	Each func(db int, key []byte, value keyspace.Entry) error
	// EachExpired, if not nil, is shown each key that counts in Loaded.Expired.
	EachExpired func(db int, key []byte)
	// AfterKey, if not nil, is called for each key of the file, loaded or not.
	// It must not change the keyspace.
	AfterKey func()
}

// Loaded describes a file that has been read.
type Loaded struct {
	Version int
	Aux     []Aux
	// Each key of the file counts as one of these. Empty ones are collections
	// without members, which faults in old versions of Redis left behind.
	Keys, Expired, Empty int64
	// Size is the number of bytes up to the end of the checksum.
	Size int64
	// Rest is what follows them, such as the commands of an append-only file.
	Rest io.Reader
}

// Load adds the keys of an RDB file to a keyspace. It trusts nothing that it
// reads. An error is a [*LoadError], and leaves the keyspace sound, with the keys
// before the fault; Loaded then counts those.
func Load(r io.Reader, ks *keyspace.Keyspace, o LoadOptions) (Loaded, error) {
	l := &loader{LoadOptions: o, ks: ks, db: ks.DB(0)}
	l.in = input{r: r, summing: !o.SkipChecksum, maxScratch: math.MaxInt}
	l.current = &l.item
	ks.SetFilling(true)
	defer ks.SetFilling(false)
	defer l.fit()
	err := attempt(l.file)
	if err == nil {
		l.Size, l.Rest = l.in.offset(), l.in.rest()
		return l.Loaded, nil
	}
	if l.current == &l.item {
		// The keys in the batch came first, and so does any fault of theirs.
		err = cmp.Or(attempt(l.storeBatch), err)
	}
	l.dropUnfinished()
	return l.Loaded, &LoadError{Offset: l.current.offset, Key: bytes.Clone(l.current.key), Err: err}
}

// loader is the state of one Load.
type loader struct {
	LoadOptions
	Loaded
	in input
	ks *keyspace.Keyspace
	db *keyspace.DB
	// selected is the file's database number, which with Discard is not db's.
	selected int

	item    fileItem   // the one being read
	batch   []fileItem // read, and still to be stored
	current *fileItem  // the one that a fault is about
	keyCopy []byte
	// unfinished says that the current key is in db with part of its value.
	unfinished bool

	// The keys that the file announces for db, and those that it has room for.
	announced, reserved int
}

// fileItem is an opcode, or a key with what the opcodes before it said about it.
type fileItem struct {
	offset     int64
	kind       byte
	key, value []byte // the value only if it is flat
	deadline   int64
	idle       int64
	frequency  int // one more than the count, or zero
}

func (l *loader) file() {
	l.header()
	for {
		l.item = fileItem{offset: l.in.offset()}
		switch kind := l.attributes(); {
		case kind < opSlotInfo:
			l.key(kind)
		case kind == opEnd:
			l.storeBatch()
			l.footer()
			return
		default:
			l.storeBatch()
			l.opcode(kind)
			l.in.release()
		}
	}
}

func (l *loader) header() {
	header := string(l.in.take(len("REDIS0000")))
	if header[:6] == "VALKEY" {
		panic(unsupported("the file has Valkey's own format (%q), which is not supported", header))
	}
	version, err := strconv.ParseUint(header[5:], 10, 16)
	if header[:5] != "REDIS" || err != nil || version == 0 {
		panic(damage("this is not an RDB file: it starts with %q", header))
	}
	if l.Version = int(version); l.Version > newestVersion {
		panic(unsupported("the file has RDB version %d, and the newest that is supported is %d", version, newestVersion))
	}
}

// attributes reads the opcodes that describe the next key, and the byte after them.
func (l *loader) attributes() byte {
	for {
		switch op := l.in.byte(); op {
		case opExpireMillis:
			l.item.setDeadline(l.in.millis())
		case opExpireSeconds:
			l.item.setDeadline(l.in.signed(4) * 1000)
		case opIdle:
			l.item.idle = int64(min(l.in.number(), math.MaxInt64))
		case opFrequency:
			l.item.frequency = 1 + int(l.in.byte())
		default:
			return op
		}
	}
}

func (it *fileItem) setDeadline(unixMilli int64) {
	const none = -1
	if unixMilli != none {
		it.deadline = max(unixMilli, 1)
	}
}

func (l *loader) opcode(op byte) {
	switch op {
	case opSelectDB:
		l.selectDB(l.in.number())
	case opResizeDB:
		l.announced = l.in.count()
		l.in.number() // Keys with deadlines need no room of their own.
	case opAux:
		l.Aux = append(l.Aux, Aux{Name: string(l.in.string()), Value: string(l.in.string())})
	case opSlotInfo:
		_, _, _ = l.in.number(), l.in.number(), l.in.number() // A cluster's slot, and its counts of keys.
	case opFunction:
		if l.Function == nil {
			panic(unsupported("the file has a function library, and functions are not supported"))
		}
		failOn(l.Function(l.in.string()))
	case opEarlyFunction:
		panic(unsupported("the file has a function in the format of Redis 7.0's release candidates, which is not supported"))
	case opModuleAux:
		panic(moduleFault(l.in.number()))
	}
}

func (l *loader) selectDB(n uint64) {
	l.selected = int(min(n, math.MaxInt))
	if l.Discard {
		return
	}
	if have := l.ks.Databases(); n >= uint64(have) {
		panic(unsupported("the file uses database %d, but the setting 'databases' is %d", n, have))
	}
	l.fit()
	l.db = l.ks.DB(int(n))
}

func (l *loader) footer() {
	const firstWithChecksum = 5
	if l.Version < firstWithChecksum {
		return
	}
	l.item.offset = l.in.offset()
	sum := l.in.checksum()
	// A file that was written with checksums turned off has zero.
	if stored := binary.LittleEndian.Uint64(l.in.take(8)); stored != sum && stored != 0 && !l.SkipChecksum {
		panic(damage("the checksum is %016x, but the contents give %016x", stored, sum))
	}
}
