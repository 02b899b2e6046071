package keyspace

type sortedSetBody struct{ body }
