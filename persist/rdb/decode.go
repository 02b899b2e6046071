package rdb

import (
	"gyre/internal/listpack"
	"gyre/keyspace"
)

// The functions here give a value to a key that is missing, and leave it missing
// if the value is an empty collection. If they fail the key may hold part of the
// value, and the caller has to open it again to delete that.

// isFlat reports whether a value of some type is stored as a single string.
func isFlat(kind byte) bool {
	const flat = 1<<typeString | 1<<typeIntset | 1<<typeSetListpack | 1<<typeListZiplist |
		1<<typeHashZipmap | 1<<typeHashZiplist | 1<<typeHashListpack |
		1<<typeSortedSetZiplist | 1<<typeSortedSetListpack
	return uint32(flat)>>kind&1 != 0
}

// decodeValue reads a value of any type. It releases the input as it goes, so
// the key must not be part of that.
func decodeValue(e *keyspace.Entry, kind byte, in *input) {
	switch {
	case isFlat(kind):
		decodeFlat(e, kind, in.string())
	case kind == typeList, kind == typeListZiplists, kind == typeListListpacks:
		*e = decodeList(keyspace.List{Entry: *e}, kind, in)
	case kind == typeSet:
		*e = decodeSet(keyspace.Set{Entry: *e}, in)
	case kind == typeHash:
		*e = decodeHash(keyspace.Hash{Entry: *e}, in)
	case kind == typeSortedSet:
		*e = decodeSortedSet(keyspace.SortedSet{Entry: *e}, in, in.binaryScore)
	case kind == typeSortedSetText:
		*e = decodeSortedSet(keyspace.SortedSet{Entry: *e}, in, in.textScore)
	case kind == typeStream1, kind == typeStream2, kind == typeStream3:
		*e = decodeStream(keyspace.Stream{Entry: *e}, kind, in)
	case kind == typeModule, kind == typeEarlyModule:
		panic(moduleFault(in.number()))
	case typeFirstExpiringHash <= kind && kind <= typeLastExpiringHash:
		panic(unsupported("deadlines on hash fields (HEXPIRE, from Redis 7.4) are not supported"))
	default:
		panic(damage("the type %d is unknown", kind))
	}
}

func decodeFlat(e *keyspace.Entry, kind byte, b []byte) {
	switch kind {
	case typeString:
		e.SetString(b, keyspace.NoDeadline)
	case typeIntset:
		failOn(e.AdoptIntset(b))
	case typeSetListpack:
		failOn(e.AdoptPack(keyspace.TypeSet, asListpack(b)))
	case typeHashListpack:
		failOn(e.AdoptPack(keyspace.TypeHash, asListpack(b)))
	case typeHashZiplist:
		failOn(e.AdoptPack(keyspace.TypeHash, fromZiplist(b)))
	case typeSortedSetListpack:
		failOn(e.AdoptPack(keyspace.TypeSortedSet, asListpack(b)))
	case typeSortedSetZiplist:
		failOn(e.AdoptPack(keyspace.TypeSortedSet, fromZiplist(b)))
	case typeHashZipmap:
		h := keyspace.Hash{Entry: *e}
		walkZipmap(b, func(field, value []byte) { mustBeNew(h.Put(field, value), field) })
		*e = h.Entry
	case typeListZiplist:
		// Redis leaves this one type of list a quicklist, however short it is.
		l := keyspace.List{Entry: *e}
		var room listpack.Digits
		for item := range fromZiplist(b).All() {
			l.Adopt(item.Bytes(&room))
		}
		*e = l.Entry
	}
}

func decodeList(l keyspace.List, kind byte, in *input) keyspace.Entry {
	for range in.count() {
		switch kind {
		case typeList:
			l.Adopt(in.string())
		case typeListZiplists:
			l.AppendPack(fromZiplist(in.string()))
		default:
			decodeChunk(&l, in)
		}
		in.release()
	}
	if kind == typeList {
		l.Repack()
	}
	return l.Entry
}

func decodeChunk(l *keyspace.List, in *input) {
	switch form := in.number(); form {
	case chunkPacked:
		l.AppendPack(asListpack(in.string()))
	case chunkPlain: // An element that was too large for a pack.
		text := in.string()
		if len(text) == 0 {
			panic(damage("a list has an empty plain chunk"))
		}
		l.Adopt(text)
	default:
		panic(damage("a list has a chunk of the unknown kind %d", form))
	}
}

func decodeSet(s keyspace.Set, in *input) keyspace.Entry {
	count := in.count()
	for range count {
		member := in.string()
		mustBeNew(s.Adopt(member, count), member)
		in.release()
	}
	return s.Entry
}

func decodeHash(h keyspace.Hash, in *input) keyspace.Entry {
	count := in.count()
	for range count {
		field := in.string()
		mustBeNew(h.Adopt(field, in.string(), count), field)
		in.release()
	}
	return h.Entry
}

func decodeSortedSet(z keyspace.SortedSet, in *input, score func() float64) keyspace.Entry {
	for range in.count() {
		member := in.string()
		mustBeNew(z.Adopt(member, score()), member)
		in.release()
	}
	z.Repack()
	return z.Entry
}

func mustBeNew(isNew bool, member []byte) {
	if !isNew {
		panic(damage("the member %.100q is there twice", member))
	}
}

// moduleFault names a module's type. Its ID is nine letters of six bits each,
// above ten bits of version.
func moduleFault(id uint64) fault {
	const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"
	var name [9]byte
	for i := range name {
		name[i] = letters[id>>(58-6*i)&63]
	}
	return unsupported("the data belongs to the module type %s, and modules are not supported", name[:])
}
