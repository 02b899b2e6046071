package rdb

import (
	"encoding/binary"

	"gyre/keyspace"
)

// streamDecoder reads a stream:
//
//	stream:   | count, (base ID, listpack)... | length | last ID | counters² | count, group... |
//	counters: | first ID | greatest deleted ID | entries added |
//	group:    | name | last ID | entries read² | count, (ID, time, deliveries)... | count, consumer... |
//	consumer: | name | time seen | time active³ | count, ID... |
//
// The marked parts came with the second and the third type of stream.
type streamDecoder struct {
	in     *input
	kind   byte
	stream keyspace.Stream
	loader *keyspace.StreamLoader
}

const streamIDSize = 16

func decodeStream(s keyspace.Stream, kind byte, in *input) keyspace.Entry {
	d := streamDecoder{in: in, kind: kind, stream: s}
	d.loader = d.stream.Load()
	for range in.count() {
		base := asStreamID(in.string())
		failOn(d.loader.Node(base, in.string()))
		in.release()
	}
	d.counters()
	for range in.count() {
		d.group()
	}
	failOn(d.loader.Finish())
	return d.stream.Entry
}

func (d *streamDecoder) counters() {
	info := keyspace.StreamInfo{Len: int64(d.in.count()), LastID: d.id()}
	info.Added = info.Len
	if d.kind >= typeStream2 {
		info.FirstID, info.MaxDeleted, info.Added = d.id(), d.id(), int64(d.in.number())
	}
	failOn(d.loader.Info(info))
}

func (d *streamDecoder) group() {
	name, last, info := d.in.string(), d.id(), d.stream.Info()
	read := info.AddedUpTo(last)
	if d.kind >= typeStream2 {
		read = int64(d.in.number())
	}
	failOn(d.loader.Group(name, last, read))
	for range d.in.count() {
		failOn(d.loader.Pending(asStreamID(d.in.take(streamIDSize)), d.in.millis(), int64(d.in.number())))
		d.in.release()
	}
	for range d.in.count() {
		d.consumer()
	}
	d.in.release()
}

func (d *streamDecoder) consumer() {
	name, seen := d.in.string(), d.in.millis()
	active := seen
	if d.kind >= typeStream3 {
		active = d.in.millis()
	}
	failOn(d.loader.Consumer(name, seen, active))
	for range d.in.count() {
		failOn(d.loader.Owns(asStreamID(d.in.take(streamIDSize))))
		d.in.release()
	}
}

// id reads an ID that is stored as two numbers.
func (d *streamDecoder) id() keyspace.StreamID {
	return keyspace.StreamID{Millis: d.in.number(), Seq: d.in.number()}
}

func asStreamID(b []byte) keyspace.StreamID {
	if len(b) != streamIDSize {
		panic(damage("a stream ID has %d bytes", len(b)))
	}
	return keyspace.StreamID{Millis: binary.BigEndian.Uint64(b), Seq: binary.BigEndian.Uint64(b[8:])}
}
