package load

import "fmt"

// replyCounter finds where RESP2 and RESP3 replies end, without building them.
// Pushes and attributes are not replies of their own.
type replyCounter struct {
	nulls int // replies that were null

	partial []byte // a line cut off by the end of the last read
	skip    int    // bytes left of a bulk string and its CRLF
	long    bool   // the latest bulk string has at least longValue bytes
	owed    int    // values left in the current reply, at any depth
	aside   bool   // the current reply is a push
}

// feed takes the next bytes of the stream and returns how many replies they complete.
func (r *replyCounter) feed(data []byte) (replies int, err error) {
	for len(data) > 0 {
		if r.skip == 0 {
			// Lines are a few bytes long, too short for bytes.IndexByte to pay.
			end := 0
			for end < len(data) && data[end] != '\n' {
				end++
			}
			if end == len(data) {
				r.partial = append(r.partial, data...)
				break
			}
			line := data[:end]
			data = data[end+1:]
			if len(r.partial) > 0 {
				r.partial = append(r.partial, line...)
				line, r.partial = r.partial, r.partial[:0]
			}
			if err := r.beginValue(line); err != nil {
				return replies, err
			}
		}
		n := min(r.skip, len(data))
		data = data[n:]
		replies += r.pass(n)
	}
	return replies, nil
}

// pass takes n of the bytes left to skip, and returns 1 if that completes a reply.
func (r *replyCounter) pass(n int) int {
	if r.skip -= n; r.skip == 0 && r.owed == 0 && !r.aside {
		return 1
	}
	return 0
}

func (r *replyCounter) inLongValue() bool { return r.long && r.skip > 0 }

// beginValue takes the first line of a value, with its CR.
func (r *replyCounter) beginValue(line []byte) error {
	if len(line) < 2 {
		return malformed(line)
	}
	kind, text := line[0], line[1:len(line)-1]
	outermost := r.owed == 0
	if outermost {
		r.aside = kind == '>'
	} else {
		r.owed--
	}
	switch kind {
	case '+', ':', ',', '#', '(':
		return nil
	case '-', '!':
		return fmt.Errorf("error reply %q", line[:len(line)-1])
	}
	if kind == '_' || string(text) == "-1" {
		if outermost {
			r.nulls++
		}
		return nil
	}
	n := 0
	for _, digit := range text {
		if digit-'0' > 9 {
			return malformed(line)
		}
		n = n*10 + int(digit-'0')
	}
	switch kind {
	case '$', '=':
		r.skip, r.long = n+len("\r\n"), n >= longValue
	case '*', '~', '>':
		r.owed += n
	case '%':
		r.owed += 2 * n
	case '|':
		r.owed += 2*n + 1 // the value it describes follows
	default:
		return malformed(line)
	}
	return nil
}

func malformed(line []byte) error { return fmt.Errorf("malformed reply %.80q", line) }
