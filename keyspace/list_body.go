package keyspace

type listBody struct{ body }
