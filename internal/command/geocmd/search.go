package geocmd

import (
	"cmp"
	"slices"

	. "gyre/internal/command"
	"gyre/internal/geo"
	"gyre/internal/listpack"
	"gyre/keyspace"
	"gyre/resp"
)

// usualMatches is the number of matches that a search holds without allocating.
const usualMatches = 128

// match is a member in the area. It is valid until the source changes.
type match struct {
	keyspace.Scored
	distance float64 // in meters
	serial   int     // the order of finding, which settles ties
}

func (f form) run(c *Call) error {
	q := query{form: f}
	if err := q.parse(c); err != nil {
		return err
	}
	matches := q.find(make([]match, 0, usualMatches))
	if q.destination != 0 {
		return q.store(c, matches)
	}
	c.Out.Array(len(matches))
	for i := range matches {
		q.write(c.Out, &matches[i])
	}
	return nil
}

// find fills an empty slice with the matches that the query asks for, in its order.
func (q *query) find(matches []match) []match {
	area, found := q.area(), 0
	for _, r := range area.AppendCover(make([]geo.Range, 0, geo.MaxRanges)) {
		from, to := q.source.ScoreRank(float64(r.From), false), q.source.ScoreRank(float64(r.To), false)
		for member, score := range q.source.Range(from, to, false) {
			distance, inside := area.Locate(hashOf(score).Point())
			if !inside {
				continue
			}
			// With a count, memory follows the count and not the number of matches.
			if q.count > 0 && len(matches) == cap(matches) && len(matches)/2 >= q.count {
				matches = q.best(matches)
			}
			matches = append(matches, match{keyspace.Scored{Member: member, Score: score}, distance, found})
			if found++; q.any && found == q.count {
				return q.best(matches)
			}
		}
	}
	return q.best(matches)
}

// best sorts matches and cuts them to the count, as far as the query asks for either.
func (q *query) best(matches []match) []match {
	if q.order != unsorted {
		slices.SortFunc(matches, func(a, b match) int {
			return cmp.Or(int(q.order)*cmp.Compare(a.distance, b.distance), a.serial-b.serial)
		})
	}
	if q.count > 0 {
		return matches[:min(q.count, len(matches))]
	}
	return matches
}

func (q *query) write(out *resp.Writer, m *match) {
	if n := q.details(); n > 0 {
		out.Array(1 + n)
	}
	var room listpack.Digits
	out.Bulk(m.Member.Bytes(&room))
	if q.withDistance {
		writeDistance(out, m.distance/q.unit)
	}
	if q.withHash {
		out.Int(int64(m.Score))
	}
	if q.withPoint {
		writePoint(out, hashOf(m.Score).Point())
	}
}

func (q *query) store(c *Call, matches []match) error {
	members := make([]keyspace.Scored, len(matches))
	for i, m := range matches {
		members[i] = m.Scored
		if q.storeDistances {
			members[i].Score = m.distance / q.unit
		}
	}
	event := "georadiusstore"
	if q.isGeosearch() {
		event = "geosearchstore"
	}
	draft := keyspace.SortedSet{Entry: c.Keyspace.Draft()}
	draft.Fill(members)
	c.Store(&draft.Entry, q.destination, keyspace.SortedSetEvent, event)
	if len(members) > 1 {
		c.Dirty(len(members) - 1) // Each member counts as a change, and Store has counted one.
	}
	return c.Count(len(members))
}
