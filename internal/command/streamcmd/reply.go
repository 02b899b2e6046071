package streamcmd

import (
	"math"

	"gyre/internal/command"
	"gyre/internal/listpack"
	"gyre/keyspace"
	"gyre/resp"
)

// orAll reads a count for which zero or less means no limit.
func orAll(count int64) int {
	if count <= 0 {
		return math.MaxInt
	}
	return int(count)
}

func replyID(out *resp.Writer, id streamID) { out.Bulk(idText(id)) }

// replyEntry writes the entry that a cursor is at. A request can ask for one any
// number of times, so only the reader's leaving bounds the reply.
func replyEntry(c *command.Call, at *keyspace.StreamCursor) {
	if c.Abandoned {
		return
	}
	var room listpack.Digits
	out := c.Out
	out.Array(2)
	replyID(out, at.ID())
	out.Array(2 * at.Fields())
	for range at.Fields() {
		name, value := at.Field()
		out.Bulk(name.Bytes(&room))
		out.Bulk(value.Bytes(&room))
	}
}

// replyEntries writes an array of a cursor's next entries, up to count.
func replyEntries(c *command.Call, at *keyspace.StreamCursor, count int) {
	mark, n := c.Out.Defer(), 0
	for ; n < count && at.Next(); n++ {
		replyEntry(c, at)
	}
	c.Out.SetArray(mark, n)
}

// insertID writes an ID before the replies since mark.
func insertID(out *resp.Writer, mark int, id streamID) {
	end := len(out.Buf)
	replyID(out, id)
	bulk := append(make([]byte, 0, 48), out.Buf[end:]...)
	copy(out.Buf[mark+len(bulk):], out.Buf[mark:end])
	copy(out.Buf[mark:], bulk)
}
