package sortcmd

import (
	"bytes"

	"gyre/internal/acl"
	. "gyre/internal/command"
	"gyre/internal/listpack"
	"gyre/keyspace"
)

// pattern leads from an element to a value, for BY and GET:
//
//	#                     the element itself
//	before*after          the string whose key has the element in place of the star
//	before*after->field   that field of the hash with such a key
//
// Any other text leads to nothing.
type pattern struct {
	self, namesKeys      bool
	before, after, field []byte

	key []byte // scratch
}

// patternAfter checks and parses the pattern of the BY or GET in argument i.
// Every pattern passes through here, and patterns are how a request reaches
// keys that it does not declare: so a user needs the right to read any key.
func patternAfter(c *Call, i int) (*pattern, error) {
	if i+1 == len(c.Args) {
		return nil, ErrSyntax
	}
	text := c.Args[i+1]
	marked, _, _ := bytes.Cut(text, []byte{0}) // Redis looks for the marks only up to a NUL.
	star := bytes.IndexByte(marked, '*')
	if isGet := Is(c.Args[i], "get"); (isGet || star >= 0) && !acl.Of(c).AllowsAnyRead(c.Spec, c.Args) {
		return nil, Errorf("ERR %s option of SORT denied due to insufficient ACL permissions.", bytes.ToUpper(c.Args[i]))
	}
	if star < 0 {
		return &pattern{self: string(marked) == "#"}, nil
	}
	p := &pattern{namesKeys: true, before: text[:star], after: text[star+1:]}
	if after, field, _ := bytes.Cut(marked[star+1:], []byte("->")); len(field) > 0 {
		p.after, p.field = after, p.after[len(after)+len("->"):]
	}
	return p, nil
}

// follow returns the value for an element, and whether there is one.
func (p *pattern) follow(db *keyspace.DB, element keyspace.Item) (keyspace.Item, bool) {
	if !p.namesKeys {
		return element, p.self
	}
	var room listpack.Digits
	p.key = append(append(append(p.key[:0], p.before...), element.Bytes(&room)...), p.after...)
	switch e := db.Read(p.key); {
	case p.field == nil && e.Type() == keyspace.TypeString:
		return listpack.Text(e.Bytes()), true
	case p.field != nil && e.Type() == keyspace.TypeHash:
		h := keyspace.Hash{Entry: e}
		return h.Get(p.field)
	}
	return keyspace.Item{}, false
}
