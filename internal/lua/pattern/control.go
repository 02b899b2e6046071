package pattern

import (
	"math/bits"
	"strings"
)

// isControl reports whether a pattern begins with something that takes no quantifier.
func isControl(pattern string) bool {
	switch pattern[0] {
	case '(', ')':
		return true
	case '$':
		return len(pattern) == 1
	case '%':
		return len(pattern) > 1 && (pattern[1] == 'b' || pattern[1] == 'f' || pattern[1]-'0' <= 9)
	}
	return false
}

func (m *Matcher) control(rest string) (bool, error) {
	m.next++
	switch rest[0] {
	case '(':
		return true, m.beginCapture(strings.HasPrefix(rest, "()"))
	case ')':
		return true, m.endCapture()
	case '$':
		return m.at == len(m.subject), nil
	}
	m.next++
	switch rest[1] {
	case 'b':
		return m.balanced(rest[2:])
	case 'f':
		return m.frontier(rest[2:])
	}
	return m.backReference(int(rest[1]) - '1')
}

func (m *Matcher) beginCapture(position bool) error {
	if m.count == maxCaptures {
		return errCaptures
	}
	m.captures[m.count] = Span{m.at, -1}
	if position {
		m.next++
	} else {
		m.open |= 1 << m.count
	}
	m.count++
	return nil
}

func (m *Matcher) endCapture() error {
	if m.open == 0 {
		return errClose
	}
	innermost := bits.Len32(m.open) - 1
	m.open &^= 1 << innermost
	m.captures[innermost].End = m.at
	return nil
}

func (m *Matcher) balanced(pair string) (bool, error) {
	if len(pair) < 2 {
		return false, errBalance
	}
	m.next += 2
	if m.at == len(m.subject) || m.subject[m.at] != pair[0] {
		return false, nil
	}
	depth := 1
	for m.at++; depth > 0 && m.at < len(m.subject); m.at++ {
		m.spend(1)
		switch m.subject[m.at] {
		case pair[1]:
			depth--
		case pair[0]:
			depth++
		}
	}
	return depth == 0, nil
}

func (m *Matcher) frontier(rest string) (bool, error) {
	if !strings.HasPrefix(rest, "[") {
		return false, errFrontier
	}
	set, err := firstItem(rest)
	if err != nil {
		return false, err
	}
	m.next += len(set)
	m.spend(len(set))
	var before, after byte
	if m.at > 0 {
		before = m.subject[m.at-1]
	}
	if m.at < len(m.subject) {
		after = m.subject[m.at]
	}
	return !inSet(set, before) && inSet(set, after), nil
}

func (m *Matcher) backReference(i int) (bool, error) {
	if i < 0 || i >= int(m.count) || m.open&(1<<i) != 0 {
		return false, errIndex
	}
	c := m.captures[i]
	if c.End < 0 {
		return false, nil
	}
	m.spend((c.End - c.Start) / 16)
	found := strings.HasPrefix(m.subject[m.at:], m.subject[c.Start:c.End])
	m.at += c.End - c.Start
	return found, nil
}
