// Package config holds the server's settings, and reads and changes them in
// Redis' terms: redis.conf, command-line flags, CONFIG GET and CONFIG SET.
//
// The server reads the fields of a [Config] directly. Everything else derives
// from one table, so a new setting is one field here and one entry in the file
// for its topic. A Config belongs to one goroutine at a time.
package config

import (
	"path/filepath"

	"gyre/keyspace"
)

// Config is the value of every setting. The table entry for a field describes
// it. Slices and maps are replaced, never changed in place, so a plain copy of a Config
// is a snapshot.
type Config struct {
	// File is the absolute path of the config file, or empty if there is none.
	File string
	// Ignored names the settings without effect that were given at the start.
	Ignored []string
	// Inert has the text of the settings that have no field, by name.
	Inert map[string]string

	// Network
	Bind           []string
	Port           int
	UnixSocket     string
	UnixSocketPerm int
	TCPBacklog     int
	TCPKeepAlive   int // seconds
	EventDriver    string
	TLS            TLS

	// Clients
	Timeout                int // seconds
	MaxClients             int
	ProtoMaxBulkLen        int64
	ClientQueryBufferLimit int64
	OutputLimits           OutputLimits
	TrackingTableMaxKeys   int
	Notify                 Notify

	// Security
	ProtectedMode          bool
	ProtectedModeDefault   string // from the environment, or empty
	RequirePass            string
	EnableDebugCommand     string
	EnableModuleCommand    string
	EnableProtectedConfigs string

	// General
	Databases int
	Dir       string // absolute, with symbolic links resolved
	LogLevel  string
	LogFile   string

	// Encodings
	Limits            keyspace.Limits
	ListCompressDepth int
	HLLSparseMaxBytes int64

	Access
	Memory
	Scripting
	Persistence
	Replication
	Observability
	Process
	Limited
}

// Default returns the settings of a server started with no arguments. Dir is
// the working directory, or empty if that no longer exists.
func Default() *Config { return defaults("") }

func defaults(protectedMode string) *Config {
	c := &Config{ProtectedModeDefault: protectedMode}
	for _, s := range c.table() {
		_ = s.value.parse(s.def) // only dir depends on anything but the table
	}
	return c
}

// Path resolves a file name from a setting such as logfile or unixsocket. A
// relative name is taken from Dir, which the process never makes its working
// directory.
func (c *Config) Path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(c.Dir, name)
}
