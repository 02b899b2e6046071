// Package rdb reads and writes Redis' snapshot format, and the payloads of DUMP
// and RESTORE, which are single values in the same format.
//
//	file:    | "REDIS" version (4 digits) | item | item | ... | opEnd | CRC64 |
//	item:    | opcode, operands |  or  | type | key | value |
//	payload: | type | value | version (2) | CRC64 |
//
// A function that is given a keyspace runs on the goroutine that owns it.
package rdb

const (
	// writtenVersion is the oldest that has listpacks and functions. Redis 7.0
	// and every later Redis and Valkey read it.
	writtenVersion = 10
	newestVersion  = 12
)

// The opcodes.
const (
	opSlotInfo      = 244
	opFunction      = 245
	opEarlyFunction = 246 // of Redis 7.0's release candidates
	opModuleAux     = 247
	opIdle          = 248
	opFrequency     = 249
	opAux           = 250
	opResizeDB      = 251
	opExpireMillis  = 252
	opExpireSeconds = 253
	opSelectDB      = 254
	opEnd           = 255
)

// The types of value.
const (
	typeString            = 0
	typeList              = 1
	typeSet               = 2
	typeSortedSetText     = 3
	typeHash              = 4
	typeSortedSet         = 5
	typeEarlyModule       = 6
	typeModule            = 7
	typeHashZipmap        = 9
	typeListZiplist       = 10
	typeIntset            = 11
	typeSortedSetZiplist  = 12
	typeHashZiplist       = 13
	typeListZiplists      = 14
	typeStream1           = 15
	typeHashListpack      = 16
	typeSortedSetListpack = 17
	typeListListpacks     = 18
	typeStream2           = 19
	typeSetListpack       = 20
	typeStream3           = 21

	// Hashes whose fields have deadlines take four types.
	typeFirstExpiringHash = 22
	typeLastExpiringHash  = 25
)

// The first byte of a length. Its top two bits say which form it has.
const (
	length14 = 0x40
	length32 = 0x80
	length64 = 0x81

	// These stand in place of a string's length.
	stringInt8  = 0xc0
	stringInt16 = 0xc1
	stringInt32 = 0xc2
	stringLZF   = 0xc3
)

// The kinds of chunk in typeListListpacks.
const (
	chunkPlain  = 1
	chunkPacked = 2
)

// Aux is a fact about a file, such as the version of the server that wrote it.
type Aux struct{ Name, Value string }
