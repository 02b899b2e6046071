// Package testkit helps tests drive real servers: it starts redis-server and gyre-server
// processes, talks to them with a small client, checks transcripts of requests and replies,
// and breaks the links between them.
//
// Every helper fails its test instead of returning an error, so call them from the test's own
// goroutine. Whatever a helper starts or opens is ended when that test finishes.
//
// The package never imports the server, so the server's own tests can use it.
package testkit
