package keyspace

type streamBody struct{ body }
