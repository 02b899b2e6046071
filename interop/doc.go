// Package interop tests Gyre through unmodified job queues and client libraries. It is a module
// of its own, so that none of them becomes a dependency of the server.
//
//	apt-get install python3-redis python3-rq redis-tools
//	npm ci
//	go test
//
// Each scenario gets a fresh server on a free loopback port, and logs in as an ACL user that is
// confined to the scenario's keys. The scenarios in node/ and python/ find both in INTEROP_URL.
// One whose program or library is missing is skipped, or fails when CI is set.
//
// INTEROP_SERVER names a server to test instead of a build of this checkout. With
// INTEROP_SERVER=redis-server, the suite checks itself.
package interop
