package keyspace

import (
	"iter"

	"gyre/internal/listpack"
)

// Fill makes a missing key the list of some texts, in the form that SORT
// stores: Redis cuts those chunks at its default limit, whatever is configured.
func (l *List) Fill(texts iter.Seq[[]byte]) {
	defer l.settleWithin(wholeLimit)
	l.toBody(chunkedList, listLimitOf(defaultLimits().ListSize, l.db.ks.limits.ListLoneElement))
	for text := range texts {
		l.body().push(l.heap(), ListTail, text)
	}
}

// AppendPack adds the elements of a pack from a file, which has passed
// listpack.Check, as one chunk. A list that is only one, and small, is packed.
func (l *List) AppendPack(p listpack.Pack) {
	if len(p) == listpack.EmptySize {
		return
	}
	defer l.settleWithin(wholeLimit)
	l.toBody(chunkedList, l.limit())
	l.body().appendPack(l.heap(), p)
}
