package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"strconv"
	"strings"
	"time"

	"gyre/bench/internal/load"
	"gyre/resp"
)

func manyKeys(t *trial) {
	t.step("fill", func() error {
		_, err := fill(t.ctx, t.server, setCommand(), 0, t.size)
		return err
	})
	t.step("SCAN", t.scan)
	t.step("DEL", func() error {
		spec := load.Spec{Command: []string{"DEL", stringKey}, Clients: 2, Pipeline: 64, Count: t.size, Sequential: true}
		if _, err := load.Run(t.ctx, t.server.Port, spec); err != nil {
			return err
		}
		return stock{count: "DBSIZE"}.expect(t.server, 0)
	})
}

func (t *trial) scan() error {
	conn, err := t.dial()
	if err != nil {
		return err
	}
	seen := 0
	for cursor, done := "0", false; !done; done = cursor == "0" {
		reply, err := conn.Do("SCAN", cursor, "COUNT", "1000")
		if err = errors.Join(err, t.ctx.Err()); err != nil {
			return err
		}
		cursor, seen = string(reply.Elems[0].Text), seen+len(reply.Elems[1].Elems)
	}
	if seen < t.size { // A scan may repeat keys.
		return fmt.Errorf("%d keys of %d", seen, t.size)
	}
	return nil
}

func valueInPieces(t *trial) {
	value := make([]byte, t.size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(value) // it cannot fail
	t.step("SET, 1-4 KB at a time", func() error {
		return t.sendInPieces(resp.AppendCommand(nil, []byte("SET"), []byte("value"), value))
	})
	t.step("GET", func() error {
		reply, err := t.server.Do("GET", "value")
		if err == nil && !bytes.Equal(reply.Text, value) {
			err = errors.New("the value has changed")
		}
		return err
	})
}

func (t *trial) sendInPieces(request []byte) error {
	conn, err := net.Dial("tcp", "127.0.0.1:"+strconv.Itoa(t.server.Port))
	if err != nil {
		return err
	}
	defer conn.Close()
	err = conn.SetDeadline(time.Now().Add(time.Minute))
	for sizes := rand.New(rand.NewPCG(1, 1)); err == nil && len(request) > 0; {
		var n int
		n, err = conn.Write(request[:min(1024+sizes.IntN(3072), len(request))])
		request = request[n:]
	}
	if err != nil {
		return err
	}
	reply, err := resp.ReadValue(bufio.NewReader(conn))
	if err == nil && reply.Kind == '-' {
		err = fmt.Errorf("error reply %q", reply.Text)
	}
	return err
}

// longCommand is a series of commands on the same items. In each, the words after
// the bar are repeated for every item, with its number in the place of "#".
type longCommand struct {
	name  string
	steps []string
}

func longCommands() []longCommand {
	return []longCommand{
		{"strings", []string{"MSET|key:# value", "MGET|key:#", "DEL|key:#"}},
		{"list", []string{"RPUSH big|item:#"}},
		{"set", []string{"SADD big|member:#", "SMISMEMBER big|member:#", "SREM big|member:#"}},
		{"sorted set", []string{"ZADD big|# member:#", "ZMSCORE big|member:#", "ZREM big|member:#"}},
		{"hash", []string{"HSET big|field:# value", "HMGET big|field:#", "HDEL big|field:#"}},
	}
}

// run takes as many items as give the first command the trial's size in arguments.
func (c longCommand) run(t *trial) {
	items := 0
	for _, step := range c.steps {
		head, tail, _ := strings.Cut(step, "|")
		args, words := strings.Fields(head), strings.Fields(tail)
		if items == 0 {
			items = max(t.size/len(words), 1)
		}
		for i := range items {
			for _, word := range words {
				args = append(args, strings.Replace(word, "#", strconv.Itoa(i), 1))
			}
		}
		t.step(args[0], func() error {
			reply, err := t.server.Do(args...)
			if got := int(reply.Int) + len(reply.Elems); err == nil && reply.Kind != '+' && got != items {
				err = fmt.Errorf("the reply counts %d items, not %d", got, items)
			}
			return err
		})
	}
}
