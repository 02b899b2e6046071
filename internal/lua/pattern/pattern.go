// Package pattern matches the patterns of Lua 5.1.
//
// A pattern is read as it is matched, because Lua reports a malformed part only
// when a match gets that far. The matcher does not recurse: it keeps a stack with
// one choice for each repetition that could still take a different length.
package pattern

import (
	"errors"
	"strings"
)

const (
	maxCaptures = 32
	maxChoices  = 1 << 15
	tickEvery   = 256 // bytes looked at
)

// The texts are Lua's.
var (
	errEscape     = errors.New("malformed pattern (ends with '%')")
	errSet        = errors.New("malformed pattern (missing ']')")
	errFrontier   = errors.New("missing '[' after '%f' in pattern")
	errBalance    = errors.New("unbalanced pattern")
	errIndex      = errors.New("invalid capture index")
	errClose      = errors.New("invalid pattern capture")
	errUnfinished = errors.New("unfinished capture")
	errCaptures   = errors.New("too many captures")
	errComplex    = errors.New("pattern too complex")
)

// A Ticker hears from a long match at short intervals, and may end it by a panic.
type Ticker interface{ Tick() }

// A Span is a part of the subject. That of a position capture has a negative End.
type Span struct{ Start, End int }

// A cursor is how far a match has come.
type cursor struct {
	at    int    // in the subject
	next  int    // in the pattern
	count int32  // captures begun
	open  uint32 // a bit for each capture that has not ended
}

// A choice is a repetition that can be matched in another way.
type choice struct {
	cursor     // just after the repetition, as it was last tried
	least  int // greedy: the position that it can shrink to
	item   int // lazy: where its item is in the pattern; otherwise -1
}

// A Matcher looks for one pattern in one subject.
type Matcher struct {
	subject, pattern string
	ticker           Ticker
	work             int
	cursor
	whole    Span
	captures [maxCaptures]Span
}

// Reset prepares a search. As in Lua 5.1, a pattern ends at its first zero byte.
// A leading ^ is an ordinary byte here: the caller anchors a search.
func (m *Matcher) Reset(subject, pattern string, ticker Ticker) {
	pattern, _, _ = strings.Cut(pattern, "\x00")
	m.subject, m.pattern, m.ticker = subject, pattern, ticker
}

// Find looks for the first match that starts at from or, unless anchored, later.
func (m *Matcher) Find(from int, anchored bool) (bool, error) {
	for ; from <= len(m.subject); from++ {
		if found, err := m.matchAt(from); found || err != nil || anchored {
			m.whole = Span{from, m.at}
			return found, err
		}
	}
	return false, nil
}

// Whole returns what the last match covers.
func (m *Matcher) Whole() Span { return m.whole }

// Captures returns the number of captures in the last match.
func (m *Matcher) Captures() int { return int(m.count) }

// Capture returns a capture, counted from 0. If the pattern has none, the whole
// match stands in for the first.
func (m *Matcher) Capture(i int) (Span, error) {
	switch {
	case i == 0 && m.count == 0:
		return m.whole, nil
	case i >= int(m.count):
		return Span{}, errIndex
	case m.open&(1<<i) != 0:
		return Span{}, errUnfinished
	}
	return m.captures[i], nil
}

func (m *Matcher) spend(work int) {
	if m.work += work; m.work >= tickEvery {
		m.tick()
	}
}

func (m *Matcher) tick() {
	for ; m.work >= tickEvery; m.work -= tickEvery {
		m.ticker.Tick()
	}
}

func (m *Matcher) matchAt(start int) (bool, error) {
	choices := make([]choice, 0, 8)
	m.cursor = cursor{at: start}
	for m.next < len(m.pattern) {
		m.spend(1)
		var ok bool
		var err error
		if rest := m.pattern[m.next:]; isControl(rest) {
			ok, err = m.control(rest)
		} else {
			choices, ok, err = m.repetition(rest, choices)
		}
		if err != nil {
			return false, err
		}
		for !ok {
			if len(choices) == 0 {
				return false, nil
			}
			if ok = m.retry(&choices[len(choices)-1]); !ok {
				choices = choices[:len(choices)-1]
			}
		}
	}
	return true, nil
}

// take consumes a byte of the subject if it matches item.
func (m *Matcher) take(item string) bool {
	m.spend(len(item))
	if m.at < len(m.subject) && accepts(item, m.subject[m.at]) {
		m.at++
		return true
	}
	return false
}

// repetition matches an item and its quantifier, if it has one, in the preferred way.
func (m *Matcher) repetition(rest string, choices []choice) ([]choice, bool, error) {
	item, err := firstItem(rest)
	if err != nil {
		return nil, false, err
	}
	c := choice{least: m.at, item: -1}
	var quantifier byte
	if len(item) < len(rest) {
		quantifier = rest[len(item)]
	}
	switch quantifier {
	case '-':
		c.item = m.next
	case '?':
		m.take(item)
	case '+':
		c.least++
		fallthrough
	case '*':
		for more := true; more; {
			more = m.take(item)
		}
	default:
		m.next += len(item)
		return choices, m.take(item), nil
	}
	m.next += len(item) + 1
	if c.item < 0 && m.at <= c.least {
		return choices, m.at == c.least, nil
	}
	if len(choices) == maxChoices {
		return nil, false, errComplex
	}
	c.cursor = m.cursor
	return append(choices, c), true, nil
}

// retry goes back to a repetition and gives it its next length, if there is one.
func (m *Matcher) retry(c *choice) bool {
	m.cursor = c.cursor
	var ok bool
	if c.item >= 0 {
		ok = m.take(m.pattern[c.item : c.next-1])
	} else {
		ok = m.at > c.least
		m.at--
	}
	c.at = m.at
	return ok
}
