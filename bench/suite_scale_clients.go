package main

import (
	"errors"
	"fmt"
	"slices"

	"gyre/bench/internal/server"
)

// activeConnections has a request under way on every connection at once.
func activeConnections(t *trial) {
	const rounds = 10
	t.step("connect", func() error { return t.dialMany(t.size) })
	t.step(fmt.Sprint(rounds, " INCRs each"), func() error {
		for round := int64(1); round <= rounds; round++ {
			for i, conn := range t.conns {
				if err := conn.Send("INCR", numberedName(i)); err != nil {
					return err
				}
			}
			for _, conn := range t.conns {
				if reply, err := conn.Receive(); err != nil || reply.Int != round {
					return errors.Join(err, fmt.Errorf("the reply is %d, not %d", reply.Int, round))
				}
			}
		}
		return nil
	})
	t.step("disconnect", t.disconnect)
}

// crowdCases has each kind of interest held by one client, spread over many, and shared by many.
func crowdCases() (cases []scaleCase) {
	oneClient := func(name string, run func(crowd)) scaleCase {
		return scaleCase{name + ", one client", mostNames, clientPatience, func(t *trial) { run(newCrowd(t, 1, t.size, false)) }}
	}
	tenEach := func(name string, run func(crowd)) scaleCase {
		return scaleCase{name + ", ten a client", mostNames, clientPatience, func(t *trial) { run(newCrowd(t, max(t.size/10, 1), 10, false)) }}
	}
	oneName := func(name string, run func(crowd)) scaleCase {
		return scaleCase{"clients on one " + name, mostClients, clientPatience, func(t *trial) { run(newCrowd(t, t.size, 1, true)) }}
	}
	for _, kind := range []struct {
		name string
		run  func(crowd)
	}{{"blocked key", crowd.block}, {"channel", crowd.subscribe}, {"watched key", crowd.watch}, {"tracked key", crowd.track}} {
		cases = append(cases, oneClient(kind.name+"s", kind.run), tenEach(kind.name+"s", kind.run), oneName(kind.name, kind.run))
	}
	return append(cases, oneName("consumer group", crowd.consume),
		oneClient("patterns", crowd.subscribeToPatterns), oneClient("tracked prefixes", crowd.trackPrefixes))
}

// wait blocks every client. Others may be blocked already.
func (c crowd) wait(others int, request func(names []string) []string) error {
	if err := c.eachClient(func(conn *server.Conn, names []string) error { return conn.Send(request(names)...) }); err != nil {
		return err
	}
	return c.await("blocked_clients", others+len(c.names))
}

// serve feeds each client by the last of its keys, with a command of its own.
func (c crowd) serve(command string, rest ...string) error {
	var keys []string
	for _, names := range c.names {
		keys = append(keys, names[len(names)-1])
	}
	if err := c.write(keys, command, rest...); err != nil {
		return err
	}
	return c.eachClient(func(conn *server.Conn, names []string) error { return receiveAbout(conn, 0, names[len(names)-1:]) })
}

func (c crowd) createGroup(stream string) error {
	_, err := c.server.Do("XGROUP", "CREATE", stream, "group", "$", "MKSTREAM")
	return err
}

func readGroup(names []string) []string {
	return []string{"XREADGROUP", "GROUP", "group", "worker", "COUNT", "1", "BLOCK", "0", "STREAMS", names[0], ">"}
}

// block has a reader of a stream wait as well, since a server must watch for the deletion of its key.
func (c crowd) block() {
	wait := func() error {
		return c.wait(1, func(names []string) []string { return slices.Concat([]string{"BLPOP"}, names, []string{"0"}) })
	}
	c.step("BLPOP", func() error {
		reader, err := c.dial()
		if err = errors.Join(err, c.createGroup("stream")); err != nil {
			return err
		}
		if err := reader.Send(readGroup([]string{"stream"})...); err != nil {
			return err
		}
		return wait()
	})
	c.step("RPUSH for each client", func() error { return c.serve("RPUSH", "job") })
	c.leave("BLPOP", wait)
}

func (c crowd) consume() {
	c.step("XREADGROUP", func() error {
		if err := c.createGroup(c.distinct[0]); err != nil {
			return err
		}
		return c.wait(0, readGroup)
	})
	c.step("XADD for each client", func() error { return c.serve("XADD", "*", "job", "1") })
}

// leave has the clients go while they have an interest.
func (c crowd) leave(command string, renew func() error) {
	c.step(command+" and disconnect", func() error {
		if err := renew(); err != nil {
			return err
		}
		return c.disconnect()
	})
}

// confirmed has each client send a command that is answered once for each name, but for some that it leaves out.
func (c crowd) confirmed(command string, leftOut int) error {
	return c.eachClient(func(conn *server.Conn, names []string) error {
		if names = names[leftOut:]; len(names) > 0 {
			conn.Queue(slices.Concat([]string{command}, names)...)
		}
		return receiveAbout(conn, 1, names)
	})
}

// notify writes to each name, and has each client read a message for each of its own.
func (c crowd) notify(command string) error {
	if err := c.write(c.distinct, command, "1"); err != nil {
		return err
	}
	return c.eachClient(func(conn *server.Conn, names []string) error { return receiveAbout(conn, 1, names) })
}

func (c crowd) subscribe() {
	subscribe := func() error { return c.confirmed("SUBSCRIBE", 0) }
	c.step("SUBSCRIBE", subscribe)
	c.step("PUBLISH to each", func() error { return c.notify("PUBLISH") })
	c.step("UNSUBSCRIBE", func() error { return c.confirmed("UNSUBSCRIBE", 0) })
	c.leave("SUBSCRIBE", subscribe)
}

// subscribeToPatterns publishes when one pattern is left, because a message is matched against all.
func (c crowd) subscribeToPatterns() {
	c.step("PSUBSCRIBE", func() error { return c.confirmed("PSUBSCRIBE", 0) })
	c.step("PUNSUBSCRIBE but for one", func() error { return c.confirmed("PUNSUBSCRIBE", 1) })
	c.step("PUBLISH to each", func() error {
		if err := c.write(c.distinct, "PUBLISH", "1"); err != nil {
			return err
		}
		return receiveAbout(c.conns[0], 1, c.distinct[:1])
	})
}

func (c crowd) watch() {
	watch := func() error { return c.ask("WATCH") }
	c.step("WATCH", watch)
	c.step("SET each, and EXEC", func() error {
		if err := c.write(c.distinct, "SET", "1"); err != nil {
			return err
		}
		return c.eachClient(func(conn *server.Conn, _ []string) error {
			_, multiErr := conn.Do("MULTI")
			_, pingErr := conn.Do("PING")
			reply, err := conn.Do("EXEC")
			if len(reply.Elems) > 0 {
				err = errors.New("the transaction has run")
			}
			return errors.Join(multiErr, pingErr, err)
		})
	})
	c.leave("WATCH", watch)
}

func startTracking(conn *server.Conn, options ...string) error {
	if _, err := conn.Do("HELLO", "3"); err != nil {
		return err
	}
	_, err := conn.Do(slices.Concat([]string{"CLIENT", "TRACKING", "ON"}, options)...)
	return err
}

func (c crowd) track() {
	read := func() error { return c.ask("MGET") }
	c.step("MGET", func() error {
		if err := c.eachClient(func(conn *server.Conn, _ []string) error { return startTracking(conn) }); err != nil {
			return err
		}
		return read()
	})
	c.step("SET each", func() error { return c.notify("SET") })
	c.leave("MGET", read)
}

func (c crowd) trackPrefixes() {
	c.step("CLIENT TRACKING", func() error {
		return c.eachClient(func(conn *server.Conn, names []string) error {
			options := []string{"BCAST"}
			for _, name := range names {
				options = append(options, "PREFIX", name)
			}
			return startTracking(conn, options...)
		})
	})
	c.step("SET each", func() error { return c.notify("SET") })
	c.step("disconnect", c.disconnect)
}
