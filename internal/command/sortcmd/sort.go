package sortcmd

import (
	"iter"

	. "gyre/internal/command"
	"gyre/internal/listpack"
	"gyre/keyspace"
)

func sort(c *Call) error {
	o, err := parseOptions(c)
	if err != nil {
		return err
	}
	src, err := openSource(c)
	if err != nil {
		return err
	}
	if o.unsorted && src.placeless && (o.store != 0 || c.Scripted) {
		// What is stored, or seen by a script, must be the same on every server.
		o.unsorted, o.by, o.alpha = false, nil, true
	}
	from, to := o.window(src.len)
	elements := src.between(from, to, o.desc)
	if !o.unsorted {
		rows, err := order{&o, src.placeless}.first(c.DB, src.between(0, src.len, false), src.len, to)
		if err != nil {
			return err
		}
		elements = elementsOf(rows[from:])
	}
	n := (to - from) * len(o.gets)
	if o.store != 0 {
		store(c, o.store, results(c.DB, elements, o.gets), n)
		return c.Count(n)
	}
	c.Out.Array(n)
	for text, found := range results(c.DB, elements, o.gets) {
		switch {
		case c.Abandoned:
			return nil
		case found:
			c.Out.Bulk(text)
		default:
			c.Out.Null()
		}
	}
	return nil
}

func elementsOf(rows []row) iter.Seq[keyspace.Item] {
	return func(yield func(keyspace.Item) bool) {
		for i := 0; i < len(rows) && yield(rows[i].element); {
			i++
		}
	}
}

// results yields the value of each GET for each element, and whether there is
// one. A text is valid until the next.
func results(db *keyspace.DB, elements iter.Seq[keyspace.Item], gets []*pattern) iter.Seq2[[]byte, bool] {
	return func(yield func([]byte, bool) bool) {
		var room listpack.Digits
		for element := range elements {
			for _, get := range gets {
				value, found := get.follow(db, element)
				if !found {
					value = listpack.Text(nil)
				}
				if !yield(value.Bytes(&room), found) {
					return
				}
			}
		}
	}
}

// store makes n results the list in argument i. A missing value is an empty element.
func store(c *Call, i int, results iter.Seq2[[]byte, bool], n int) {
	draft := keyspace.List{Entry: c.Keyspace.Draft()}
	draft.Fill(func(yield func([]byte) bool) {
		results(func(text []byte, _ bool) bool { return yield(text) })
	})
	c.Store(&draft.Entry, i, keyspace.ListEvent, "sortstore")
	if n > 1 {
		c.Dirty(n - 1) // Each element counts as a change, and Store has counted one.
	}
}
