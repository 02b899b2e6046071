package streamcmd

import (
	"bytes"
	"math"
	"math/bits"

	"gyre/internal/command"
	"gyre/internal/num"
	"gyre/keyspace"
)

type streamID = keyspace.StreamID

const (
	errBadID    command.Error = "ERR Invalid stream ID specified as stream command argument"
	errBadStart command.Error = "ERR invalid start ID for the interval"
	errBadEnd   command.Error = "ERR invalid end ID for the interval"

	maxIDText = 127
)

// idText formats an ID. Being inlined, it allocates nothing.
func idText(id streamID) []byte { return id.Append(make([]byte, 0, 48)) }

// parseID parses "millis-seq", or "millis" for sequence number zero.
func parseID(text []byte) (streamID, error) { return parseIDOr(text, 0) }

func parseIDOr(text []byte, defaultSeq uint64) (streamID, error) {
	left, right, hasSeq := bytes.Cut(text, []byte("-"))
	millis, ok := parsePart(left)
	id := streamID{Millis: millis, Seq: defaultSeq}
	if ok && hasSeq {
		id.Seq, ok = parsePart(right)
	}
	if !ok || len(text) > maxIDText {
		return id, errBadID
	}
	return id, nil
}

// parsePart parses half of an ID. Like C's strtoull it takes leading space, zeros
// and a sign, but it refuses a negative number in its usual form.
func parsePart(text []byte) (uint64, bool) {
	if n, ok := num.ParseInt(text); ok {
		return uint64(n), n >= 0
	}
	text = bytes.TrimLeft(text, " \t\n\v\f\r")
	text, negative := bytes.CutPrefix(text, []byte("-"))
	if !negative {
		text = bytes.TrimPrefix(text, []byte("+"))
	}
	var n uint64
	for _, c := range text {
		overflow, tens := bits.Mul64(n, 10)
		if n = tens + uint64(c-'0'); c-'0' > 9 || overflow != 0 || n < tens {
			return 0, false
		}
	}
	if negative {
		n = -n
	}
	return n, len(text) > 0
}

// parseBound also takes - and + for the least and the greatest ID.
func parseBound(text []byte, defaultSeq uint64) (streamID, error) {
	switch string(text) {
	case "-":
		return streamID{}, nil
	case "+":
		return keyspace.MaxStreamID(), nil
	}
	return parseIDOr(text, defaultSeq)
}

// parseEdge parses one end of an interval, which a leading ( excludes.
func parseEdge(text []byte, defaultSeq uint64, inwards func(streamID) (streamID, bool), empty error) (streamID, error) {
	text, excluded := bytes.CutPrefix(text, []byte("("))
	if !excluded {
		return parseBound(text, defaultSeq)
	}
	id, err := parseIDOr(text, defaultSeq)
	if err != nil {
		return id, err
	}
	if id, ok := inwards(id); ok {
		return id, nil
	}
	return id, empty
}

func parseStart(text []byte) (streamID, error) { return parseEdge(text, 0, streamID.Next, errBadStart) }

// parseInterval returns the first and the last ID in an interval.
func parseInterval(start, end []byte) (low, high streamID, err error) {
	if low, err = parseStart(start); err == nil {
		high, err = parseEdge(end, math.MaxUint64, streamID.Prev, errBadEnd)
	}
	return low, high, err
}

// leadingIDs returns how many of the arguments, from the first on, are IDs.
func leadingIDs(args [][]byte) int {
	for i, arg := range args {
		if _, err := parseID(arg); err != nil {
			return i
		}
	}
	return len(args)
}

// knownID parses an argument that has been checked. Parsing twice saves keeping a list.
func knownID(text []byte) streamID {
	id, _ := parseID(text)
	return id
}
