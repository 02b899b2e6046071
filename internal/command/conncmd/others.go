package conncmd

import (
	"slices"
	"strings"

	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/internal/num"
)

func parseKind(name []byte) (client.Kind, error) {
	switch strings.ToLower(string(name)) {
	case "normal":
		return client.KindNormal, nil
	case "replica", "slave":
		return client.KindReplica, nil
	case "pubsub":
		return client.KindSubscriber, nil
	case "master":
		return client.KindPrimary, nil
	}
	return 0, command.Errorf("ERR Unknown client type '%s'", command.Excerpt(name, len(name)))
}

func (f family) clientList(c *command.Call) error {
	var listed []*client.Client
	switch {
	case len(c.Args) == 2:
		listed = f.clients.Sorted()
	case len(c.Args) == 4 && command.Is(c.Args[2], "type"):
		kind, err := parseKind(c.Args[3])
		if err != nil {
			return err
		}
		listed = slices.DeleteFunc(f.clients.Sorted(), func(cl *client.Client) bool { return cl.Kind() != kind })
	case len(c.Args) > 3 && command.Is(c.Args[2], "id"):
		for _, arg := range c.Args[3:] {
			id, ok := num.ParseInt(arg)
			if !ok {
				return command.Error("ERR Invalid client ID")
			}
			if cl := f.clients.ByID(id); cl != nil {
				listed = append(listed, cl)
			}
		}
	default:
		return command.ErrSyntax
	}
	var text strings.Builder
	for _, cl := range listed {
		text.WriteString(cl.String() + "\n")
	}
	c.Out.Verbatim("txt", text.String())
	return nil
}

// filter is a condition of CLIENT KILL.
type filter func(*client.Client) bool

func (f family) clientKill(c *command.Call) error {
	if len(c.Args) == 3 {
		if f.kill(c, map[string]filter{"addr": func(cl *client.Client) bool { return cl.Addr() == string(c.Args[2]) }}) == 0 {
			return command.Error("ERR No such client")
		}
		return c.OK()
	}
	// Filters are kept by name, so that a repeated one replaces the earlier.
	filters := map[string]filter{"skipme": func(cl *client.Client) bool { return cl != client.Of(c) }}
	for i := 2; i < len(c.Args); i += 2 {
		if i+1 == len(c.Args) {
			return command.ErrSyntax
		}
		name := strings.ToLower(string(c.Args[i]))
		var err error
		if filters[name], err = f.parseFilter(c, name, i+1); err != nil {
			return err
		}
	}
	return c.Count(f.kill(c, filters))
}

func (f family) parseFilter(c *command.Call, name string, i int) (filter, error) {
	value := string(c.Args[i])
	switch name {
	case "id":
		id, err := c.IntArgOr(i, 1, command.Error("ERR client-id should be greater than 0"))
		return func(cl *client.Client) bool { return cl.ID == id }, err
	case "type":
		kind, err := parseKind(c.Args[i])
		return func(cl *client.Client) bool { return cl.Kind() == kind }, err
	case "addr":
		return func(cl *client.Client) bool { return cl.Addr() == value }, nil
	case "laddr":
		return func(cl *client.Client) bool { return cl.LocalAddr() == value }, nil
	case "user":
		if !f.host.HasUser(value) {
			return nil, command.Errorf("ERR No such user '%s'", value)
		}
		return func(cl *client.Client) bool { return cl.User != nil && cl.User.Name() == value }, nil
	case "skipme":
		if skip := strings.EqualFold(value, "yes"); skip || strings.EqualFold(value, "no") {
			return func(cl *client.Client) bool { return !skip || cl != client.Of(c) }, nil
		}
	}
	return nil, command.ErrSyntax
}

func (f family) kill(c *command.Call, filters map[string]filter) (killed int) {
clients:
	for cl := range f.clients.All() {
		for _, matches := range filters {
			if !matches(cl) {
				continue clients
			}
		}
		if killed++; cl == client.Of(c) {
			cl.Finish()
		} else {
			cl.Close()
		}
	}
	return killed
}
