package keyspace

// Overhead returns the bytes of the database's table, without keys and values.
func (db *DB) Overhead() int64 { return int64(db.keys.Overhead()) }
