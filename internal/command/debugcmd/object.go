package debugcmd

import (
	"fmt"

	"gyre/internal/command"
	"gyre/keyspace"
	"gyre/persist/rdb"
)

// object gives the fields that tools read from Redis. An address means nothing
// here, because values move, so it is always zero.
func object(c *command.Call) error {
	const (
		framing = 1 + 2 + 8 // a payload's type, version and checksum
		lruMask = 1<<24 - 1
	)
	e := c.DB.Inspect(c.Args[2])
	if !e.Exists() {
		return command.ErrNoSuchKey
	}
	text := fmt.Sprintf("Value at:0x0 refcount:1 encoding:%s serializedlength:%d lru:%d lru_seconds_idle:%d",
		e.Encoding(), len(rdb.Dump(e, c.Config.RDBCompression))-framing, (c.Now()/1000-e.IdleSeconds())&lruMask, e.IdleSeconds())
	if e.Encoding() == "quicklist" {
		list, chunks, size := keyspace.List{Entry: e}, 0, 0
		for p := range list.Packs() {
			chunks, size = chunks+1, size+len(p)
		}
		text += fmt.Sprintf(" ql_nodes:%d ql_avg_node:%.2f ql_listpack_max:%d ql_compressed:0 ql_uncompressed_size:%d",
			chunks, float64(list.Len())/float64(chunks), c.Config.Limits.ListSize, size)
	}
	c.Out.Simple(text)
	return nil
}
