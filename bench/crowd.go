package main

import (
	"fmt"
	"slices"

	"gyre/bench/internal/server"
)

// A crowd is a trial's clients, and the keys or channels that each has an interest in.
type crowd struct {
	*trial
	names    [][]string // by client
	distinct []string
}

// newCrowd gives each client names of its own, or all of them the same.
func newCrowd(t *trial, clients, namesEach int, shared bool) crowd {
	c := crowd{trial: t}
	for i := range clients {
		if i == 0 || !shared {
			for range namesEach {
				c.distinct = append(c.distinct, numberedName(len(c.distinct)))
			}
		}
		c.names = append(c.names, c.distinct[len(c.distinct)-namesEach:])
	}
	if t.err == nil {
		t.err = t.dialMany(clients)
	}
	return c
}

// numberedName has a fixed width, so that names sort by number and none is a prefix of another.
func numberedName(i int) string { return fmt.Sprintf("name:%07d", i) }

// eachClient stops at the first error.
func (c crowd) eachClient(do func(conn *server.Conn, names []string) error) error {
	for i, names := range c.names {
		if err := do(c.conns[i], names); err != nil {
			return err
		}
	}
	return nil
}

// ask has each client send a command with all its names, and read one reply.
func (c crowd) ask(command string) error {
	return c.eachClient(func(conn *server.Conn, names []string) error {
		_, err := conn.Do(slices.Concat([]string{command}, names)...)
		return err
	})
}

// write has another client send a command for each name, with the name as its first argument.
func (c crowd) write(names []string, command string, rest ...string) error {
	writer, err := c.dial()
	if err != nil {
		return err
	}
	for batch := range slices.Chunk(names, 100) {
		for _, name := range batch {
			writer.Queue(slices.Concat([]string{command, name}, rest)...)
		}
		for range batch {
			if _, err := writer.Receive(); err != nil {
				return err
			}
		}
	}
	return nil
}

// receiveAbout reads an array for each name. That has the name at a position, or an array that starts with it.
func receiveAbout(conn *server.Conn, position int, names []string) error {
	for _, name := range names {
		reply, err := conn.Receive()
		if err != nil {
			return err
		}
		if position < len(reply.Elems) {
			reply = reply.Elems[position]
		}
		if len(reply.Elems) > 0 {
			reply = reply.Elems[0]
		}
		if string(reply.Text) != name {
			return fmt.Errorf("the reply is about %q, not %s", reply.Text, name)
		}
	}
	return nil
}
