package testkit

import (
	"fmt"
	"strconv"
	"strings"
)

// FillEveryForm gives a server keys of every type in every encoding, and returns
// their names: the prefix, a kind, a dash and the number of members.
func FillEveryForm(c *Client, prefix string) (keys []string) {
	for _, size := range []int{3, 700} {
		name := func(kind string) string {
			keys = append(keys, fmt.Sprint(prefix, kind, "-", size))
			return keys[len(keys)-1]
		}
		lines := []string{
			fmt.Sprint("SET ", name("number"), " ", -size*size),
			fmt.Sprint("SET ", name("text"), " ", strings.Repeat("0123456789", size*10)),
		}
		for _, kind := range []struct{ command, name, member string }{
			{"RPUSH", "list", " some-element-# #"},
			{"SADD", "integers", " #000"},
			{"SADD", "set", " m# #"},
			{"HSET", "hash", " f# #"},
			{"ZADD", "zset", " #.25 m# -inf #"},
		} {
			line := kind.command + " " + name(kind.name)
			for i := range size {
				line += strings.ReplaceAll(kind.member, "#", strconv.Itoa(i+1))
			}
			lines = append(lines, line)
		}
		stream := name("stream")
		for i := range size {
			lines = append(lines, fmt.Sprintf("XADD %s %d-1 f%d %d", stream, i+1, i%3, i))
		}
		c.Run(strings.Join(lines, "\n") + fmt.Sprintf(`
			XGROUP CREATE %[1]s g 0
			XREADGROUP GROUP g ann COUNT 2 STREAMS %[1]s >
			XREADGROUP GROUP g bob COUNT 150 STREAMS %[1]s >
			XDEL %[1]s 2-1
		`, stream))
	}
	return keys
}
