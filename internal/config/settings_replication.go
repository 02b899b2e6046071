package config

import (
	"errors"
	"math"
	"net"
	"strconv"
	"strings"
)

// Replication holds the settings of primaries and replicas. Times are in seconds.
type Replication struct {
	// ReplicaOf is the zero value on a primary. The command REPLICAOF changes it.
	ReplicaOf                Address
	PrimaryUser, PrimaryAuth string
	BindSourceAddr           string
	ServeStaleData           bool
	ReplicaReadOnly          bool
	ReplicaIgnoresMaxMemory  bool
	DisklessLoad             string
	DeleteSyncFiles          bool
	OnPropagationError       string
	ReplicaIgnoresDiskErrors bool

	ReplicaPriority  int
	ReplicaAnnounced bool
	Announce         Address

	DisklessSync        bool
	DisklessDelay       int
	DisklessMaxReplicas int
	BacklogSize         int64
	BacklogTTL          int64
	PingPeriod          int
	ReplTimeout         int
	ReplNagle           bool
	MinReplicas         int
	MinReplicasMaxLag   int
	ShutdownTimeout     int
}

// IsReplica reports whether the server follows a primary.
func (r *Replication) IsReplica() bool { return r.ReplicaOf.Host != "" }

// Address is a host name or IP address, and a TCP port.
type Address struct {
	Host string
	Port int
}

// String returns the address in the form that package net dials.
func (a Address) String() string { return net.JoinHostPort(a.Host, strconv.Itoa(a.Port)) }

func (c *Config) replicaSettings() table {
	r := &c.Replication
	return table{
		{name: "replicaof", aliases: []string{"slaveof"}, value: addressValue{&r.ReplicaOf}, flags: immutable | multiWord,
			doc: "Primary to follow from the start."},
		{name: "masteruser", value: text(&r.PrimaryUser), flags: sensitive,
			doc: "User that a replica logs in to its primary as."},
		{name: "masterauth", value: text(&r.PrimaryAuth), flags: sensitive,
			doc: "Password that a replica gives its primary."},
		{name: "bind-source-addr", value: text(&r.BindSourceAddr),
			doc: "Local IP address from which a replica connects to its primary."},
		{name: "replica-serve-stale-data", aliases: []string{"slave-serve-stale-data"}, def: "yes", value: boolean(&r.ServeStaleData),
			doc: "Whether a replica serves its data while it has no link to its primary."},
		{name: "replica-read-only", aliases: []string{"slave-read-only"}, def: "yes", value: boolean(&r.ReplicaReadOnly),
			doc: "Whether a replica refuses writes from its own clients."},
		{name: "replica-ignore-maxmemory", aliases: []string{"slave-ignore-maxmemory"}, def: "yes", value: boolean(&r.ReplicaIgnoresMaxMemory),
			doc: "Whether a replica leaves eviction to its primary."},
		{name: "replica-ignore-disk-write-errors", def: "no", value: boolean(&r.ReplicaIgnoresDiskErrors),
			doc: "Whether a replica that cannot persist its primary's writes applies them anyway, rather than exit."},
		{name: "propagation-error-behavior", def: "ignore", value: enum(&r.OnPropagationError, "ignore", "panic", "panic-on-replicas"),
			doc: "Whether a read-only replica exits when a command from its primary fails. One that fails in the AOF always ends the load."},
		{name: "repl-diskless-load", def: "disabled", value: enum(&r.DisklessLoad, "disabled", "on-empty-db", "swapdb"),
			doc: "When a replica loads a full sync without a file; swapdb needs memory for the old data and the new."},
		{name: "rdb-del-sync-files", def: "no", value: boolean(&r.DeleteSyncFiles),
			doc: "Whether a replica without persistence deletes the file of a full sync."},
		{name: "replica-priority", aliases: []string{"slave-priority"}, def: "100", value: integer(&r.ReplicaPriority, 0, math.MaxInt32),
			doc: "Sentinel promotes the replica with the lowest, and never one with 0."},
		{name: "replica-announced", def: "yes", value: boolean(&r.ReplicaAnnounced),
			doc: "Whether Sentinel tells clients of this replica."},
		{name: "replica-announce-ip", aliases: []string{"slave-announce-ip"}, value: text(&r.Announce.Host),
			doc: "Address that the primary lists for this replica, in place of the one it connects from."},
		{name: "replica-announce-port", aliases: []string{"slave-announce-port"}, def: "0", value: integer(&r.Announce.Port, 0, math.MaxUint16),
			doc: "Port that the primary lists for this replica; 0 for the one it listens on."},
	}
}

func (c *Config) primarySettings() table {
	r := &c.Replication
	return table{
		{name: "repl-diskless-sync", def: "yes", value: boolean(&r.DisklessSync),
			doc: "Whether a full sync is sent while it is made, rather than written to a file first."},
		{name: "repl-diskless-sync-delay", def: "5", value: integer(&r.DisklessDelay, 0, math.MaxInt32),
			doc: "Seconds that such a sync waits for more replicas to share it."},
		{name: "repl-diskless-sync-max-replicas", def: "0", value: integer(&r.DisklessMaxReplicas, 0, math.MaxInt32),
			doc: "Number of waiting replicas that ends that delay; 0 for none."},
		{name: "repl-backlog-size", def: "1mb", value: clampedValue{memory(&r.BacklogSize, 1, math.MaxInt64), 16 << 10, math.MaxInt64},
			doc: "Latest writes to keep, so that a replica that reconnects needs no full sync."},
		{name: "repl-backlog-ttl", def: "3600", value: integer(&r.BacklogTTL, 0, math.MaxInt64),
			doc: "Seconds without replicas after which a primary frees its backlog; 0 for never."},
		{name: "repl-ping-replica-period", aliases: []string{"repl-ping-slave-period"}, def: "10", value: integer(&r.PingPeriod, 1, math.MaxInt32),
			doc: "Seconds between a primary's signs of life."},
		{name: "repl-timeout", def: "60", value: integer(&r.ReplTimeout, 1, math.MaxInt32),
			doc: "Seconds of silence after which either end drops a replication link."},
		{name: "repl-disable-tcp-nodelay", def: "no", value: boolean(&r.ReplNagle),
			doc: "Whether TCP may delay small packets to replicas, to save bandwidth."},
		{name: "min-replicas-to-write", aliases: []string{"min-slaves-to-write"}, def: "0", value: integer(&r.MinReplicas, 0, math.MaxInt32),
			doc: "Number of good replicas below which a primary refuses writes."},
		{name: "min-replicas-max-lag", aliases: []string{"min-slaves-max-lag"}, def: "10", value: integer(&r.MinReplicasMaxLag, 0, math.MaxInt32),
			doc: "Seconds since its last acknowledgement for which a replica counts as good."},
		{name: "shutdown-timeout", def: "10", value: integer(&r.ShutdownTimeout, 0, math.MaxInt32),
			doc: "Seconds that a shutdown waits for replicas to catch up."},
	}
}

type addressValue struct{ field *Address }

func (addressValue) syntax() string { return "<host> <port>" }

func (v addressValue) String() string {
	if v.field.Host == "" {
		return ""
	}
	return v.field.Host + " " + strconv.Itoa(v.field.Port)
}

func (v addressValue) parse(text string) error {
	if text == "" || strings.EqualFold(text, "no one") {
		*v.field = Address{}
		return nil
	}
	words := strings.Fields(text)
	if len(words) != 2 {
		return errors.New("wrong number of arguments")
	}
	port, err := strconv.ParseUint(words[1], 10, 16)
	if err != nil {
		return refusal("Invalid master port")
	}
	*v.field = Address{words[0], int(port)}
	return nil
}
