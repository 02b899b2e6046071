// Package keyspace holds a server's databases: keys, values and deadlines. It
// does no I/O and reads no clock.
//
// A [Keyspace] owns numbered databases. A [DB] opens a key as an [Entry], which
// stands for the key whether or not it holds a value. Open a key with
// [DB.Write] before changing it, and with [DB.Read] or [DB.Peek] otherwise.
//
// A collection is used through a view of its entry: [Hash], [List], [Set],
// [SortedSet] or [Stream]. The entry must be missing or of that type. Except in
// a stream, a missing key is an empty collection: the first member creates the
// key, and removing the last deletes it.
//
// One goroutine owns a Keyspace and everything reached from it.
//
// Values live outside the Go heap. Bytes returned by this package are the
// stored bytes themselves: they are valid until that key next changes or
// [Keyspace.Tidy] runs, and must not be passed to a change of the same key. An
// Entry is valid for as long, except that it follows changes made through it.
//
// Work that grows with the data is never done at once. The owner calls
// [Keyspace.ExpireDue] and [Keyspace.Tidy] between commands, and each call does
// a slice of some tens of microseconds.
//
// When the system refuses memory, the change that needed it panics with
// [ErrNoMemory] and leaves the keyspace usable.
package keyspace
