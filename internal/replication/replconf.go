package replication

import (
	"math"
	"strings"

	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/resp"
)

const maxHostLength = 255

func (m *Manager) replconf(c *command.Call) error {
	if len(c.Args)%2 == 0 {
		return command.ErrSyntax
	}
	cl := client.Of(c)
	for i := 1; i < len(c.Args); i += 2 {
		// These two are the only requests that have no reply.
		switch option := strings.ToLower(string(c.Args[i])); option {
		case "ack":
			m.ack(c, i+1)
			return nil
		case "getack":
			if l := m.link; l != nil && l.client == cl {
				l.owesAck, l.askedAt = true, m.stream.offset
			}
			return nil
		default:
			if err := m.replicas.of(cl).describe(c, option, i+1); err != nil {
				return err
			}
		}
	}
	return c.OK()
}

func (m *Manager) ack(c *command.Call, i int) {
	r := m.replicas.known[client.Of(c)]
	applied, err := c.IntArg(i)
	fsynced := int64(-1)
	if err == nil && len(c.Args) > i+2 && command.Is(c.Args[i+1], "fack") {
		fsynced, err = c.IntArg(i + 2)
	}
	if err == nil && r != nil && r.state != introduced {
		m.replicas.acknowledge(r, applied, fsynced)
	}
}

// describe takes what a replica says of itself, in argument i.
func (r *replica) describe(c *command.Call, option string, i int) error {
	value := c.Args[i]
	if r.state != introduced {
		return nil // What it is being sent depends on these.
	}
	switch option {
	case "listening-port":
		port, err := c.IntArg(i)
		r.announced.Port = int(min(max(port, 0), math.MaxInt32))
		return err
	case "ip-address":
		if len(value) > maxHostLength {
			return command.Errorf("ERR REPLCONF ip-address provided by replica instance is too long: %d bytes", len(value))
		} else if !isHost(string(value)) {
			return command.Error("ERR REPLCONF ip-address provided by replica instance is not a host name")
		}
		r.announced.Host = string(value)
	case "capa":
		r.takesMarks = r.takesMarks || command.Is(value, "eof")
		r.takesNewID = r.takesNewID || command.Is(value, "psync2")
	case "rdb-only":
		only, err := c.IntArgIn(i, 0, 1)
		r.onlySnapshot = only == 1
		return err
	case "rdb-filter-only":
		return r.filter(value)
	default:
		return command.Errorf("ERR Unrecognized REPLCONF option: %s", c.Args[i-1])
	}
	return nil
}

// filter leaves out of a replica's snapshot whatever a list does not name.
func (r *replica) filter(list []byte) error {
	words, ok := resp.SplitLine(list)
	if !ok {
		return command.Error("ERR Missing rdb-filter-only values")
	}
	for _, word := range words {
		if !command.Is(word, "functions") {
			return command.Errorf("ERR Unsupported rdb-filter-only option: %s", word)
		}
	}
	r.omits.keys, r.omits.functions = true, len(words) == 0
	return nil
}
