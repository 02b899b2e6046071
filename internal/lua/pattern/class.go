package pattern

// A class is a set of the named classes, such as %a, in the C locale.
type class uint16

const (
	letter class = 1 << iota
	control
	digit
	lower
	punctuation
	space
	upper
	alphanumeric
	hexadecimal
	zero
)

// named gives the class that each byte stands for after a percent sign, if any.
var named = [256]class{
	'a': letter, 'c': control, 'd': digit, 'l': lower, 'p': punctuation,
	's': space, 'u': upper, 'w': alphanumeric, 'x': hexadecimal, 'z': zero,
	'A': letter, 'C': control, 'D': digit, 'L': lower, 'P': punctuation,
	'S': space, 'U': upper, 'W': alphanumeric, 'X': hexadecimal, 'Z': zero,
}

// memberships gives the classes that each byte belongs to.
var memberships = func() (table [256]class) {
	add := func(c class, ranges string) {
		for ; ranges != ""; ranges = ranges[2:] {
			for b := ranges[0]; b <= ranges[1]; b++ {
				table[b] |= c
			}
		}
	}
	add(letter|alphanumeric|lower, "az")
	add(letter|alphanumeric|upper, "AZ")
	add(digit|alphanumeric, "09")
	add(hexadecimal, "09afAF")
	add(control, "\x00\x1f\x7f\x7f")
	add(punctuation, "!/:@[`{~")
	add(space, "\t\r  ")
	add(zero, "\x00\x00")
	return table
}()

// inEscape reports whether b matches a percent sign followed by name.
func inEscape(name, b byte) bool {
	c := named[name]
	if c == 0 {
		return name == b
	}
	return (memberships[b]&c != 0) == (name >= 'a')
}

// inSet reports whether b is in a set, which is given with its brackets.
func inSet(set string, b byte) bool {
	i, last, found := 1, len(set)-1, true
	if set[i] == '^' {
		i, found = 2, false
	}
	for i < last {
		var hit bool
		switch {
		case set[i] == '%':
			hit = inEscape(set[i+1], b)
			i += 2
		case set[i+1] == '-' && i+2 < last:
			hit = set[i] <= b && b <= set[i+2]
			i += 3
		default:
			hit = set[i] == b
			i++
		}
		if hit {
			return found
		}
	}
	return !found
}

// accepts reports whether b matches an item: a byte, a dot, an escape or a set.
func accepts(item string, b byte) bool {
	switch item[0] {
	case '.':
		return true
	case '%':
		return inEscape(item[1], b)
	case '[':
		return inSet(item, b)
	}
	return item[0] == b
}

// firstItem returns the item that a pattern begins with.
func firstItem(pattern string) (string, error) {
	switch pattern[0] {
	case '%':
		if len(pattern) == 1 {
			return "", errEscape
		}
		return pattern[:2], nil
	case '[':
		first := 1
		if len(pattern) > 1 && pattern[1] == '^' {
			first = 2
		}
		for i := first; i < len(pattern); i++ {
			if pattern[i] == '%' {
				i++
			} else if pattern[i] == ']' && i > first {
				return pattern[:i+1], nil
			}
		}
		return "", errSet
	}
	return pattern[:1], nil
}
