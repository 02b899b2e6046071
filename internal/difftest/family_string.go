package difftest

func stringFamily() family {
	const (
		deadline     = "EX seconds|PX milliseconds|EXAT unixtime|PXAT unixtimems"
		longestValue = 512 << 20
	)
	return family{
		name:  "string",
		words: words{"offset": mostly(between(0, 50), between(-1, 300))},
		commands: []command{
			{template: "SET key value", weight: often},
			deadlineOptions("SET key value [NX|XX] [GET] [KEEPTTL|" + deadline + "]"),
			deadlineOptions("GETEX key [PERSIST|" + deadline + "]"),
			relativeDeadline("SETEX key seconds value", inSeconds),
			relativeDeadline("PSETEX key milliseconds value", inMilliseconds),
			{template: "(GET|STRLEN|GETDEL) key", weight: often},
			{template: "(SETNX|GETSET|APPEND) key value", weight: often},
			{template: "MGET key..."},
			{template: "(MSET|MSETNX) (key value)..."},
			{template: "SETRANGE key offset value", guard: outside(2, 1000, longestValue)},
			{template: "(GETRANGE|SUBSTR) key index index"},
			{template: "(INCR|DECR) key"},
			{template: "(INCRBY|DECRBY) key integer"},
			{template: "INCRBYFLOAT key float"},
			{template: "LCS key key [LEN|IDX] [MINMATCHLEN count] [WITHMATCHLEN]"},
		},
	}
}
