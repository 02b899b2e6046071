package keyspace

type tableBody struct{ body }
