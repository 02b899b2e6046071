package geocmd

import (
	"bytes"
	"math"
	"strconv"

	. "gyre/internal/command"
	"gyre/internal/geo"
	"gyre/keyspace"
	"gyre/resp"
)

// readIndex opens the sorted set in argument i.
func readIndex(c *Call, i int) (keyspace.SortedSet, error) {
	e, err := c.Read(i, keyspace.TypeSortedSet)
	return keyspace.SortedSet{Entry: e}, err
}

// position returns where a member is, or false if it is not in the set.
func position(z *keyspace.SortedSet, member []byte) (geo.Point, bool) {
	score, ok := z.Score(member)
	return hashOf(score).Point(), ok
}

// hashOf takes any score, since ZADD can store any. For those that no Hash can
// hold, it gives on every processor what Redis gives on x86-64.
func hashOf(score float64) geo.Hash {
	switch {
	case score >= 1<<64:
		return 0
	case score < 0:
		return geo.Hash(int64(max(score, math.MinInt64)))
	}
	return geo.Hash(score)
}

// pointArg parses a longitude and a latitude from argument i on.
func pointArg(c *Call, i int) (p geo.Point, err error) {
	if p.Lon, err = c.FloatArg(i); err != nil {
		return p, err
	}
	if p.Lat, err = c.FloatArg(i + 1); err != nil {
		return p, err
	}
	if !p.Valid() {
		return p, Errorf("ERR invalid longitude,latitude pair %s,%s", sixDecimals(p.Lon), sixDecimals(p.Lat))
	}
	return p, nil
}

func sixDecimals(f float64) []byte {
	if math.IsInf(f, 0) {
		return resp.AppendFloat(nil, f)
	}
	return strconv.AppendFloat(nil, f, 'f', 6, 64)
}

// unitArg returns the meters in the unit that argument i names.
func unitArg(c *Call, i int) (float64, error) {
	switch unit := c.Args[i]; {
	case Is(unit, "m"):
		return 1, nil
	case Is(unit, "km"):
		return 1000, nil
	case Is(unit, "ft"):
		return 0.3048, nil
	case Is(unit, "mi"):
		return 1609.34, nil
	}
	return 0, Error("ERR unsupported unit provided. please use M, KM, FT, MI")
}

// writeDistance writes a distance with four decimals, as a string in both protocols.
func writeDistance(out *resp.Writer, distance float64) {
	const scale = 10_000
	n := int64(math.RoundToEven(distance * scale))
	text := strconv.AppendInt(make([]byte, 0, 32), n/scale, 10)
	point := len(text)
	text = strconv.AppendInt(text, scale+n%scale, 10) // a 1, then the decimals with their zeros
	text[point] = '.'
	out.Bulk(text)
}

// writePoint writes a point's coordinates with up to 17 decimals.
func writePoint(out *resp.Writer, p geo.Point) {
	out.Array(2)
	for _, degrees := range [...]float64{p.Lon, p.Lat} {
		line := strconv.AppendFloat(append(make([]byte, 0, 32), ','), degrees, 'f', 17, 64)
		line = bytes.TrimSuffix(bytes.TrimRight(line, "0"), []byte("."))
		if out.RESP3 {
			out.Raw(append(line, "\r\n"...))
		} else {
			out.Bulk(line[1:])
		}
	}
}
