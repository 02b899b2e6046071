package difftest

import "strconv"

// No deadline falls near the present. An absolute one is before pastUnixTime or after
// futureUnixTime. A relative one depends on the server's clock, so it is placed beyond
// latestUnixTime, checked, and at once brought back to exactly that time.
const (
	pastUnixTime   = 1_000_000_000 // in 2001
	futureUnixTime = 4_000_000_000 // in 2096
	latestUnixTime = 5_000_000_000
	farSeconds     = 10_000_000_000
)

// Units of time, as counts in a second.
const (
	inSeconds      = 1
	inMilliseconds = 1000
)

// relativeDeadline declares a command whose second argument is a time to live.
func relativeDeadline(template string, unit int64) command {
	return command{template: template, guard: outside(2, 1, farSeconds*unit-1), after: settleDeadline()}
}

// absoluteDeadline declares a command whose second argument is a Unix time.
func absoluteDeadline(template string, unit int64) command {
	return command{template: template, guard: outside(2, pastUnixTime*unit, futureUnixTime*unit-1)}
}

// deadlineOptions declares a command that takes EX, PX, EXAT and PXAT.
func deadlineOptions(template string) command {
	return command{template: template, after: settleDeadline(), guard: allOf(
		optionOutside("EX", 1, farSeconds-1),
		optionOutside("PX", 1, farSeconds*inMilliseconds-1),
		optionOutside("EXAT", pastUnixTime, futureUnixTime-1),
		optionOutside("PXAT", pastUnixTime*inMilliseconds, futureUnixTime*inMilliseconds-1),
	)}
}

// settleDeadline also removes a key that is already due, which DBSIZE would count for a while.
func settleDeadline() []command {
	return []command{
		{template: "PTTL $1", rule: timeLeft(inMilliseconds)},
		{template: "EXPIREAT $1 " + strconv.FormatInt(latestUnixTime, 10) + " XX LT"},
	}
}
