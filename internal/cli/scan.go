package cli

import (
	"errors"
	"strconv"

	"gyre/resp"
)

// scan lists the keys that match the pattern, one on a line.
func (s *session) scan() error {
	if err := s.connect(); err != nil {
		return err
	}
	for cursor := "0"; ; {
		if err := s.pause(); err != nil {
			return err
		}
		reply, err := s.call("SCAN", cursor, "MATCH", s.Pattern, "COUNT", strconv.Itoa(s.ScanCount))
		switch {
		case err != nil:
			return err
		case isError(reply):
			return failuref("SCAN error: %s", reply.Text)
		case len(reply.Elems) != 2:
			return errors.New("the reply to SCAN is not a cursor and keys")
		}
		var page []byte
		for _, key := range reply.Elems[1].Elems {
			if s.Raw {
				page = append(page, key.Text...)
			} else {
				page = resp.AppendQuoted(page, key.Text)
			}
			page = append(page, '\n')
		}
		s.print(page)
		if cursor = string(reply.Elems[0].Text); cursor == "0" || s.outputErr != nil {
			return nil
		}
	}
}
