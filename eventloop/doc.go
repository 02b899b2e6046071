// Package eventloop serves TCP and Unix stream sockets from one goroutine. It
// owns the sockets, their buffers, timers and wake-ups, and knows nothing of
// the protocol spoken over them.
//
// A [Loop] works in turns. In each it
//
//  1. waits for a socket, a timer or a [Loop.Post];
//  2. accepts, and calls Data once for each connection with new input;
//  3. calls Data for connections that asked to [Conn.Resume];
//  4. runs posted functions, then due timers;
//  5. calls Closed for connections that have ended;
//  6. calls BeforeWrite;
//  7. writes once to each connection with queued output.
//
// No byte is written outside the last step, so whatever BeforeWrite makes
// durable is durable before any peer hears of it.
//
// [Loop.Post], [Dial] and an [Outbound] may be used from any goroutine.
// Everything else belongs to the goroutine that calls [Loop.Run]: to the
// callbacks while Run is running, and to its caller before and after. The bytes
// given to Data are valid until Data returns; the bytes given to [Conn.Send] are
// the loop's from then on.
//
// # Hang-ups
//
// A peer that stops sending has hung up, even if it still reads. What it has sent
// is offered to Data, and it is written to for as long as its socket keeps up.
// Then it is closed, and the rest of its output is dropped. Only [Conn.Hold] and
// [Conn.KeepOpen] make it last longer.
//
// # Outbound connections
//
// A goroutine of the caller's connects with [Dial] and holds a blocking
// conversation, with or without TLS, for as long as it likes. It then posts a
// call of [Loop.Adopt], after which the socket is a [Conn] like any other. A
// closed loop drops what is posted, so close the [Outbound] in any case: that
// is harmless once it has been adopted.
//
// # TLS
//
// After [Listener.SetTLS], Open is called only once a connection's handshake has
// succeeded. Helper goroutines compute the handshakes, and leave the loop a
// processor. A handshake has ten seconds, and of more than 4096 the oldest is
// dropped. From then on the loop encrypts and decrypts by itself, every method
// deals in plaintext, and a peer's close_notify is a hang-up. The close_notify
// that follows [Conn.Close] is the one thing written outside step 7.
//
// # Drivers
//
// The "epoll" driver, the default on Linux, does everything on the loop's
// goroutine. The "evio" driver, the default on macOS and the BSDs, accepts and
// reads on one helper goroutine per listener. It differs in these ways:
//
//   - An accepted connection takes two descriptors, and a listener up to four.
//   - An adopted connection has a goroutine that waits for it to be readable.
//   - The listen backlog is always the system's maximum.
//   - A Unix socket's path cannot contain "?" or "://".
//   - Input is still read while a Resume is pending.
//   - At the descriptor limit, peers that have not reached Open are turned
//     away, and the listener is unbound until descriptors are free. Under
//     epoll they wait in the backlog.
//   - Closing a listener connects to it, and holds the loop for about 20 ms at
//     most. If that fails (no descriptor is free, or its socket file was
//     deleted) the wait is up to two seconds, and the helper and its
//     descriptors last until the helper's next event.
//   - On Linux each idle helper wakes ten times a second.
package eventloop
