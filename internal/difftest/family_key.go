package difftest

import (
	"math"

	"gyre/resp"
)

func keyFamily() family {
	const condition = " [NX|XX|GT|LT|XX GT|XX LT]"
	return family{
		name:  "key",
		words: words{"type": oneOf("string", "STRING", "list", "set", "zset", "hash", "stream")},
		commands: []command{
			{template: "SET key value"},
			{template: "(DEL|UNLINK) key...", weight: seldom},
			{template: "(EXISTS|TOUCH) key..."},
			{template: "TYPE key"},
			{template: "OBJECT ENCODING key", rule: sameEncoding},
			{template: "(RENAME|RENAMENX) key key"},
			{template: "COPY key key [DB db] [REPLACE]"},
			{template: "MOVE key db"},
			{template: "KEYS pattern", rule: unordered},
			{template: "SCAN 0 [MATCH pattern] COUNT 1000 [TYPE type]", rule: scanned(unordered), guard: fromStart(1)},
			{template: "RANDOMKEY", rule: sameShape, weight: seldom},

			relativeDeadline("EXPIRE key seconds"+condition, inSeconds),
			relativeDeadline("PEXPIRE key milliseconds"+condition, inMilliseconds),
			absoluteDeadline("EXPIREAT key unixtime"+condition, inSeconds),
			absoluteDeadline("PEXPIREAT key unixtimems"+condition, inMilliseconds),
			{template: "(EXPIRETIME|PEXPIRETIME|PERSIST) key"},
			{template: "TTL key", rule: timeLeft(inSeconds)},
			{template: "PTTL key", rule: timeLeft(inMilliseconds)},

			{template: "DBSIZE"},
			{template: "SELECT db", weight: seldom},
			{template: "SWAPDB db db", weight: seldom},
			{template: "(FLUSHDB|FLUSHALL) [SYNC|ASYNC]", weight: rare},
		},
	}
}

// fromStart rejects any cursor but 0, since the others mean different things to each server.
func fromStart(position int) guard {
	return allOf(outside(position, math.MinInt64, -1), outside(position, 1, math.MaxInt64))
}

// sameEncoding allows for Redis keeping an integer as text when a command such as INCRBYFLOAT made it.
func sameEncoding(want, got resp.Value) bool {
	return exact(want, got) || string(want.Text) == "embstr" && string(got.Text) == "int"
}
