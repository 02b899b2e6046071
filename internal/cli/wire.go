package cli

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"gyre/resp"
)

// linger is how long Wire mode listens for more than the replies that are due,
// such as a second confirmation or the end of the connection.
const linger = 100 * time.Millisecond

// wireOnce sends the words of the command line, and then the tail as it is.
func (s *session) wireOnce(tail []byte) error {
	data, err := unescape(strings.Join(s.Command, " "))
	if err != nil {
		return err
	}
	data = append(data, tail...)
	return s.repeat(s.Repeat, func() error { return s.wire(data) })
}

func (s *session) wireLine(line string) error {
	data, err := unescape(line)
	if err != nil || s.link == nil && len(data) == 0 {
		return err
	}
	return s.repeat(1, func() error { return s.wire(data) })
}

// wire sends bytes, and shows the bytes of a reply for each request that they complete.
func (s *session) wire(data []byte) error {
	s.link.write(data)
	for due := s.requests.add(data); s.outputErr == nil; {
		var quiet <-chan time.Time
		if due <= 0 {
			quiet = time.After(linger)
		}
		select {
		case a := <-s.link.arrivals:
			s.printBytes(a.bytes)
			reply, err := s.accept(a)
			if err != nil {
				return err
			}
			if isError(reply) && s.FailOnError && len(s.Command) > 0 {
				return errReported
			}
			due--
		case <-quiet:
			return nil
		case <-s.interrupts:
			s.disconnect()
			return errInterrupted
		}
	}
	return nil
}

func (s *session) printBytes(data []byte) {
	if s.Raw || len(data) == 0 {
		s.print(data)
		return
	}
	quoted := resp.AppendQuoted(nil, data)
	s.printf("%s\n", quoted[1:len(quoted)-1])
}

// A requestCounter reads what is sent as the server will, to know how many replies to wait for.
type requestCounter struct {
	decoder resp.Decoder
	partial []byte
}

// add returns how many requests the data completes. A malformed one counts, since it gets an error.
func (c *requestCounter) add(data []byte) (count int) {
	for c.partial = append(c.partial, data...); ; {
		args, n, err := c.decoder.Decode(c.partial, nil, resp.Limits{})
		if err != nil {
			*c = requestCounter{}
			return count + 1
		}
		if n == 0 {
			return count
		}
		if c.partial = c.partial[n:]; len(args) > 0 {
			count++
		}
	}
}

// unescape undoes the escapes that printBytes makes.
func unescape(text string) ([]byte, error) {
	const letters, meanings = `rntab\"`, "\r\n\t\a\b\\\""
	var data []byte
	for {
		plain, rest, found := strings.Cut(text, `\`)
		if data = append(data, plain...); !found {
			return data, nil
		}
		if rest != "" && strings.IndexByte(letters, rest[0]) >= 0 {
			data, text = append(data, meanings[strings.IndexByte(letters, rest[0])]), rest[1:]
			continue
		}
		if len(rest) >= 3 && rest[0] == 'x' {
			if b, err := strconv.ParseUint(rest[1:3], 16, 8); err == nil {
				data, text = append(data, byte(b)), rest[3:]
				continue
			}
		}
		return nil, fmt.Errorf(`bad escape \%.3s: the escapes are \r \n \t \a \b \\ \" and \xHH`, rest)
	}
}
