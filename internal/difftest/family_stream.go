package difftest

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"gyre/resp"
)

// longIdle is a time, in milliseconds, for which only an entry that was given a
// delivery time near 1970 has been idle. No shorter one is asked for, except zero.
const longIdle = 1_000_000_000_000

const greatestID = "18446744073709551615-18446744073709551615"

func streamFamily() family {
	const trim = "(MAXLEN [=|~] length|MINID [=|~] id) [LIMIT count]"
	steadyIdle := outside(4, 1, longIdle-1)
	enrol := func(arguments string) []command { return []command{{template: "XGROUP CREATECONSUMER " + arguments}} }
	return family{
		name:     "stream",
		settings: map[string]string{"stream-node-max-entries": "4", "stream-node-max-bytes": "200"},
		words:    streamWords(),
		commands: []command{
			{template: "XADD stream newid (field value)...", weight: often},
			{template: "XADD stream newid A integer", weight: often},
			{template: "XADD stream [NOMKSTREAM] [" + trim + "] (newid|id) field value"},
			{template: "XTRIM stream " + trim, weight: seldom},
			{template: "XDEL stream id..."},
			{template: "XSETID stream (id|newid) [ENTRIESADDED length] [MAXDELETEDID id]", weight: seldom},
			{template: "XSETID stream " + greatestID + " [ENTRIESADDED length] [MAXDELETEDID id]", weight: rare},
			{template: "DEL stream", weight: seldom},
			{template: "COPY stream stream REPLACE", weight: rare},
			{template: "XLEN stream", weight: seldom},
			{template: "(XRANGE|XREVRANGE) stream edge edge [COUNT count]"},
			{template: "XREAD [COUNT count] STREAMS (stream (id|$)|stream stream id id)"},

			{template: "XGROUP CREATE stream group (id|0|$) [MKSTREAM] [ENTRIESREAD index]"},
			{template: "XGROUP SETID stream group (edge|$) [ENTRIESREAD index]", weight: seldom},
			{template: "XGROUP (DESTROY stream group|(CREATECONSUMER|DELCONSUMER) stream group consumer)", weight: seldom},
			{template: "XREADGROUP GROUP group consumer COUNT count STREAMS stream (>|>|id)", before: enrol("$7 $2 $3")},
			{template: "XREADGROUP GROUP group consumer NOACK STREAMS stream >", before: enrol("$6 $2 $3"), weight: seldom},
			{template: "XREADGROUP COUNT count [NOACK] GROUP group consumer STREAMS stream stream (>|id) (>|0)"},
			{template: "XACK stream group id..."},
			{template: "XPENDING stream group", weight: seldom},
			{
				template: "XPENDING stream group [IDLE idle] edge edge count [consumer]",
				rule:     withoutIdleTimes, guard: optionOutside("IDLE", 1, longIdle-1),
			},
			{
				template: "XCLAIM stream group consumer idle id... [IDLE count|TIME count] [RETRYCOUNT index] [FORCE] [JUSTID] [LASTID id]",
				guard:    steadyIdle, before: enrol("$1 $2 $3"),
			},
			{
				// Redis sets memory aside for the whole count.
				template: "XAUTOCLAIM stream group consumer idle edge [COUNT count] [JUSTID]",
				guard:    allOf(steadyIdle, optionOutside("COUNT", 1<<20, 1<<59)), before: enrol("$1 $2 $3"),
			},
			{template: "XINFO (STREAM stream [FULL [COUNT count]]|GROUPS stream|CONSUMERS stream group)", rule: withoutClockOrTree},
		},
	}
}

// streamWords has a clock of its own, so that new IDs rise and others often name an entry.
func streamWords() words {
	clock := int64(1)
	recent := func(r *rand.Rand) string {
		return strconv.FormatInt(max(0, clock+1-r.Int64N(1<<r.IntN(6))), 10) + pick(r, []string{"", "-0", "-1"})
	}
	id := mostly(recent, mostly(recent, oneOf("0", "0-0", "1-", "1-2-3", "1--0", "1-18446744073709551615", "1-18446744073709551616")))
	return words{
		"stream":   mostly(oneOf("k0", "x1", "x2"), sharedWords()["key"]),
		"group":    mostly(oneOf("g", "h"), oneOf("", "streams", "g\r\n")),
		"consumer": mostly(oneOf("ann", "bob"), oneOf("", "an", "7")),
		"field":    mostly(oneOf("A"), oneOf("B", "7", "")),
		"length":   mostly(between(5, 40), between(0, 4)),
		"idle":     mostly(oneOf("0"), oneOf("-1", strconv.Itoa(longIdle))),
		"id":       id,
		"newid": func(r *rand.Rand) string {
			clock += r.Int64N(4) / 3
			return strconv.FormatInt(clock, 10) + pick(r, []string{"-*", "-*", "-*", "-1", ""})
		},
		"edge": anyOf(id, oneOf("-", "+"), mostly(
			func(r *rand.Rand) string { return "(" + id(r) },
			oneOf("(", "(-", "("+greatestID),
		)),
	}
}

// withoutIdleTimes compares lists of pending entries.
func withoutIdleTimes(want, got resp.Value) bool {
	return exact(withoutPendingTimes(want), withoutPendingTimes(got))
}

// withoutPendingTimes blanks the time that comes before each entry's count of deliveries.
func withoutPendingTimes(list resp.Value) resp.Value {
	for _, entry := range list.Elems {
		if n := len(entry.Elems); n >= 2 {
			entry.Elems[n-2].Int = 0
		}
	}
	return list
}

// withoutClockOrTree compares replies of XINFO, but for times and the shape of
// Redis' radix tree. That a time is unknown still counts.
func withoutClockOrTree(want, got resp.Value) bool {
	var blank func(v resp.Value) resp.Value
	blank = func(v resp.Value) resp.Value {
		for i := range v.Elems {
			if blank(v.Elems[i]); i%2 == 0 {
				continue
			}
			name := string(v.Elems[i-1].Text)
			if slices.Contains([]string{"radix-tree-nodes", "seen-time", "active-time", "idle", "inactive"}, name) {
				v.Elems[i].Int = min(v.Elems[i].Int, 0)
			} else if name == "pending" {
				withoutPendingTimes(v.Elems[i])
			}
		}
		return v
	}
	return exact(blank(want), blank(got))
}
