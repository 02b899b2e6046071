package config

import (
	"math"
	"slices"
	"strings"
)

// Limited holds the settings of which Gyre can honour only some values. To
// ignore the others would change what the server is, so they are refused.
type Limited struct {
	ClusterEnabled bool
	SocketMark     int64
	Collation      string
}

func (c *Config) limitedSettings() table {
	refuseIf := func(is func() bool, reason refusal) func() error {
		return func() error {
			if is() {
				return reason
			}
			return nil
		}
	}
	byteOrders := []string{"", "C", "POSIX", "C.UTF-8", "C.utf8"}
	return table{
		{name: "cluster-enabled", def: "no", value: boolean(&c.ClusterEnabled), flags: immutable,
			check: refuseIf(func() bool { return c.ClusterEnabled },
				"Gyre has no cluster mode; use Sentinel for failover, and a proxy or the client for sharding"),
			doc: "Only no: there is no cluster mode."},
		{name: "socket-mark-id", def: "0", value: integer(&c.SocketMark, 0, math.MaxUint32), flags: immutable,
			check: refuseIf(func() bool { return c.SocketMark != 0 },
				"Gyre does not mark its sockets, so routing and firewall rules that expect the mark would not apply"),
			doc: "Only 0: sockets are not marked."},
		{name: "locale-collate", value: text(&c.Collation),
			check: refuseIf(func() bool { return !slices.Contains(byteOrders, c.Collation) },
				"Invalid locale name: Gyre compares text by its bytes, as the locale C does"),
			doc: "Only empty, C, POSIX or C.UTF-8: SORT and Lua compare text by its bytes."},
	}
}

// unsupported returns why a directive that Redis knows, and that is not a
// setting, cannot be honoured. It returns nil for any other name.
func unsupported(name string) error {
	switch strings.ToLower(name) {
	case "loadmodule":
		return refusal("Gyre cannot load Redis modules, so their commands and data types would be missing")
	case "sentinel":
		return refusal("Gyre cannot be a Sentinel; run redis-sentinel, which can watch Gyre")
	}
	return nil
}
