package debugcmd

import (
	"fmt"
	"iter"
	"slices"

	. "gyre/internal/command"
	"gyre/internal/listpack"
	"gyre/internal/logging"
	"gyre/keyspace"
)

// tableStats accepts FULL and adds nothing for it: a table has no chains to count.
func tableStats(c *Call) error {
	i, err := c.IntArg(2)
	if err != nil {
		return err
	}
	if i < 0 || i >= int64(c.Keyspace.Databases()) {
		return Error("ERR Out of range database")
	}
	db := c.Keyspace.DB(int(i))
	c.Out.Verbatim("txt", fmt.Sprintf("[Dictionary HT]\n%s with a deadline: %d\n", db.DescribeTable(), db.Volatile()))
	return nil
}

func keyTableStats(c *Call) error {
	e := c.DB.Inspect(c.Args[2])
	if !e.Exists() {
		return ErrNoSuchKey
	}
	text := e.DescribeTable()
	if text == "" {
		return Error("ERR The value stored at the specified key is not represented using an hash table")
	}
	c.Out.Verbatim("txt", text)
	return nil
}

// logPacks returns the tool that logs the packs of a value with an encoding.
// Their entries go with them if the value is one pack, or on request.
func logPacks(log *logging.Logger, encoding, title string) Handler {
	return func(c *Call) error {
		e := c.DB.Inspect(c.Args[2])
		if !e.Exists() {
			return ErrNoSuchKey
		}
		if e.Encoding() != encoding {
			return Errorf("ERR Not a %s encoded object.", encoding)
		}
		withEntries := encoding == "listpack" || len(c.Args) > 3 && string(c.Args[3]) != "0"
		for p := range packsOf(e) {
			log.Warningf("Pack of %d entries in %d bytes", p.Len(), len(p))
			for at := listpack.First; withEntries && at < p.End(); at = p.Next(at) {
				log.Warningf("  at %d, %d bytes: %.40q", at, p.Next(at)-at, p.Get(at).String())
			}
		}
		c.Out.Simple(title + " structure printed in the log")
		return nil
	}
}

func packsOf(e keyspace.Entry) iter.Seq[listpack.Pack] {
	if e.Type() == keyspace.TypeList {
		return (&keyspace.List{Entry: e}).Packs()
	}
	_, p := e.Packed()
	return slices.Values([]listpack.Pack{p})
}
