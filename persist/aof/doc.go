// Package aof reads and writes Redis' append-only file, which since Redis 7 is
// a folder:
//
//	appendonly.aof.manifest    lists the files that count, in the order of replay
//	appendonly.aof.1.base.rdb  the data at one instant, as an RDB or as commands
//	appendonly.aof.1.incr.aof  an increment: the commands since then, in RESP
//
// The manifest is replaced in one step, and only once the files that it names
// are durable, so a crash leaves one whole set of files or another. Only the
// last file that is not empty may end in the middle of a command.
//
// A function that is given a keyspace runs on the goroutine that owns it.
package aof
