// Package resp reads and writes RESP2 and RESP3, the wire protocols of Redis.
//
// A server turns bytes into requests with a [Decoder] and builds its replies
// with a [Writer]. Neither does I/O, and neither allocates once its buffers have
// grown. A client encodes requests with [AppendCommand] and reads replies with
// [ReadValue].
//
// Decoded arguments alias the input they came from, so they are valid only until
// the caller reuses that buffer. A Decoder or a Writer belongs to one goroutine
// at a time.
package resp
