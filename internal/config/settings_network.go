package config

import (
	"math"
	"runtime"
	"strings"
)

const maxBindAddresses = 16

func (c *Config) networkSettings() table {
	drivers := eventDrivers()
	return table{
		{name: "bind", def: "* -::*", value: addressesValue{&c.Bind}, flags: multiWord,
			doc: "Addresses to listen on: * is every IPv4 one, ::* every IPv6 one, and a leading - marks one as optional."},
		{name: "port", def: "6379", value: integer(&c.Port, 0, math.MaxUint16),
			doc: "TCP port to listen on; 0 turns TCP off."},
		{name: "unixsocket", value: text(&c.UnixSocket), flags: immutable,
			doc: "Path of a Unix socket to listen on."},
		{name: "unixsocketperm", def: "0", value: octal(&c.UnixSocketPerm, 0, 0o777), flags: immutable,
			doc: "File mode of the Unix socket; 0 leaves it to the umask."},
		{name: "tcp-backlog", def: "511", value: integer(&c.TCPBacklog, 0, math.MaxInt32), flags: immutable,
			doc: "How many connections may wait to be accepted."},
		{name: "tcp-keepalive", def: "300", value: integer(&c.TCPKeepAlive, 0, math.MaxInt32),
			doc: "Seconds of silence before TCP probes a client; 0 sends no probes."},
		// Tools that copy CONFIG GET * to CONFIG SET skip only the immutable settings that Redis has.
		{name: "event-driver", def: drivers[0], value: enum(&c.EventDriver, drivers...), flags: immutable,
			doc: "How the event loop waits for sockets; epoll exists only on Linux."},
	}
}

func (c *Config) clientSettings() table {
	return table{
		{name: "timeout", def: "0", value: integer(&c.Timeout, 0, math.MaxInt32),
			doc: "Seconds after which an idle client is disconnected; 0 means never."},
		{name: "maxclients", def: "10000", value: integer(&c.MaxClients, 1, min(math.MaxUint32, math.MaxInt)),
			doc: "Most clients connected at once."},
		{name: "proto-max-bulk-len", def: "512mb", value: memory(&c.ProtoMaxBulkLen, 1<<20, math.MaxInt64),
			doc: "Longest argument in a request, and longest string a command may build."},
		{name: "client-query-buffer-limit", def: "1gb", value: memory(&c.ClientQueryBufferLimit, 1<<20, math.MaxInt64),
			doc: "Most unprocessed input a client may have before it is disconnected."},
		{name: "client-output-buffer-limit", def: "normal 0 0 0 replica 256mb 64mb 60 pubsub 32mb 8mb 60", value: outputValue{&c.OutputLimits}, flags: multiWord,
			doc: "Unsent bytes at which a client of a class is disconnected: at once, or after some seconds; 0 means no limit."},
		{name: "tracking-table-max-keys", def: "1000000", value: integer(&c.TrackingTableMaxKeys, 0, math.MaxInt),
			doc: "Most keys remembered for CLIENT TRACKING, beyond which some are invalidated early; 0 means no limit."},
		{name: "notify-keyspace-events", value: notifyValue{&c.Notify},
			doc: "Which events on keys to publish: K and E choose the channels, and the other letters the events."},
	}
}

// eventDrivers lists this platform's drivers, the default first.
func eventDrivers() []string {
	if runtime.GOOS == "linux" {
		return []string{"epoll", "evio"}
	}
	return []string{"evio"}
}

// addressesValue is a list of addresses. Listening on them is what checks them.
type addressesValue struct{ field *[]string }

func (v addressesValue) String() string { return strings.Join(*v.field, " ") }
func (addressesValue) syntax() string   { return "<address> ..." }

func (v addressesValue) parse(text string) error {
	addresses := strings.Fields(text)
	if len(addresses) > maxBindAddresses {
		return refusal("Too many bind addresses specified.")
	}
	*v.field = addresses
	return nil
}
