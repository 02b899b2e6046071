package config

import (
	"maps"
	"math"
	"regexp"
	"strings"
)

// inertSettings tune parts of Redis that Gyre lacks. Their values are checked
// and kept, so that files and tools that were written for Redis work.
func (c *Config) inertSettings() table {
	var all table
	group := func(reason string, settings ...setting) {
		for _, s := range settings {
			s.value, s.flags, s.doc = keptValue{s.value, s.name, &c.Inert}, s.flags|inert, reason
			all = append(all, s)
		}
	}
	const maxInt, maxLong = math.MaxInt32, math.MaxInt64
	yesNo, anyText := boolean(new(bool)), text(new(string))
	between := func(lo, hi int64) value { return integer(new(int64), lo, hi) }
	oneOf := func(choices ...string) value { return enum(new(string), choices...) }

	group("Background work runs from timers, when there is some to do.",
		setting{name: "hz", def: "10", value: clampedValue{between(0, maxInt), 1, 500}},
		setting{name: "dynamic-hz", def: "yes", value: yesNo},
		setting{name: "active-expire-effort", def: "1", value: between(1, 10)})
	group("One thread serves all clients.",
		setting{name: "io-threads", def: "1", value: between(1, 128), flags: immutable},
		setting{name: "io-threads-do-reads", def: "no", value: yesNo, flags: immutable})
	group("Go places the threads; taskset or a cpuset can confine the whole process.",
		setting{name: "server_cpulist", value: anyText, flags: immutable},
		setting{name: "bio_cpulist", value: anyText, flags: immutable},
		setting{name: "aof_rewrite_cpulist", value: anyText, flags: immutable},
		setting{name: "bgsave_cpulist", value: anyText, flags: immutable})
	group("Large values are always freed in slices, between commands.",
		setting{name: "lazyfree-lazy-user-del", def: "no", value: yesNo},
		setting{name: "lazyfree-lazy-user-flush", def: "no", value: yesNo},
		setting{name: "replica-lazy-flush", aliases: []string{"slave-lazy-flush"}, def: "no", value: yesNo})
	group("The allocator compacts its pages and gives them back by itself.",
		setting{name: "activedefrag", def: "no", value: yesNo},
		setting{name: "active-defrag-cycle-min", def: "1", value: between(1, 99)},
		setting{name: "active-defrag-cycle-max", def: "25", value: between(1, 99)},
		setting{name: "active-defrag-threshold-lower", def: "10", value: between(0, 1000)},
		setting{name: "active-defrag-threshold-upper", def: "100", value: between(0, 1000)},
		setting{name: "active-defrag-max-scan-fields", def: "1000", value: between(1, maxLong)},
		setting{name: "active-defrag-ignore-bytes", def: "100mb", value: memory(new(int64), 1, maxLong)},
		setting{name: "jemalloc-bg-thread", def: "yes", value: yesNo})
	group("A table grows a segment at a time, and is never rehashed whole.",
		setting{name: "activerehashing", def: "yes", value: yesNo})
	group("Huge pages are always off for the data.",
		setting{name: "disable-thp", def: "yes", value: yesNo, flags: immutable})
	group("A payload is always verified in full.",
		setting{name: "sanitize-dump-payload", def: "no", value: oneOf("no", "yes", "clients")})
	group("The process keeps the title that it was started with.",
		setting{name: "set-proc-title", def: "yes", value: yesNo, flags: immutable},
		setting{name: "proc-title-template", def: "{title} {listen-addr} {server-mode}", value: anyText,
			check: c.inertCheck("proc-title-template", checkTitleTemplate)})
	group("The log has no logo, and none of Redis' warnings about the kernel.",
		setting{name: "always-show-logo", def: "no", value: yesNo, flags: immutable},
		setting{name: "ignore-warnings", value: anyText})
	group("A crash is always reported with Go's stack traces.",
		setting{name: "crash-log-enabled", def: "yes", value: yesNo},
		setting{name: "crash-memcheck-enabled", def: "yes", value: yesNo},
		setting{name: "use-exit-on-panic", def: "no", value: yesNo, flags: hidden})
	group("It is an aid to testing Redis itself.",
		setting{name: "watchdog-period", def: "0", value: between(0, maxInt), flags: hidden},
		setting{name: "aof-disable-auto-gc", def: "no", value: yesNo, flags: hidden},
		setting{name: "loading-process-events-interval-bytes", def: "2097152", value: between(1024, maxInt), flags: hidden})
	group("There is no cluster mode.",
		setting{name: "cluster-allow-pubsubshard-when-down", def: "yes", value: yesNo},
		setting{name: "cluster-allow-reads-when-down", def: "no", value: yesNo},
		setting{name: "cluster-allow-replica-migration", def: "yes", value: yesNo},
		setting{name: "cluster-announce-bus-port", def: "0", value: between(0, math.MaxUint16)},
		setting{name: "cluster-announce-hostname", value: anyText, check: c.inertCheck("cluster-announce-hostname", checkHostname)},
		setting{name: "cluster-announce-human-nodename", value: anyText, check: c.inertCheck("cluster-announce-human-nodename", checkNodeName)},
		setting{name: "cluster-announce-ip", value: anyText},
		setting{name: "cluster-announce-port", def: "0", value: between(0, math.MaxUint16)},
		setting{name: "cluster-announce-tls-port", def: "0", value: between(0, math.MaxUint16)},
		setting{name: "cluster-config-file", def: "nodes.conf", value: anyText, flags: immutable},
		setting{name: "cluster-link-sendbuf-limit", def: "0", value: memory(new(int64), 0, maxLong)},
		setting{name: "cluster-migration-barrier", def: "1", value: between(0, maxInt)},
		setting{name: "cluster-node-timeout", def: "15000", value: between(0, maxLong)},
		setting{name: "cluster-ping-interval", def: "0", value: between(0, maxLong), flags: hidden},
		setting{name: "cluster-port", def: "0", value: between(0, math.MaxUint16), flags: immutable},
		setting{name: "cluster-preferred-endpoint-type", def: "ip", value: oneOf("ip", "hostname", "unknown-endpoint")},
		setting{name: "cluster-replica-no-failover", aliases: []string{"cluster-slave-no-failover"}, def: "no", value: yesNo},
		setting{name: "cluster-replica-validity-factor", aliases: []string{"cluster-slave-validity-factor"}, def: "10", value: between(0, maxInt)},
		setting{name: "cluster-require-full-coverage", def: "yes", value: yesNo})
	return all
}

// obsoleteDirectives may be in a file, with one argument, though Redis no longer reads them.
func obsoleteDirectives() []string {
	return []string{"list-max-ziplist-entries", "list-max-ziplist-value", "lua-replicate-commands"}
}

// keptValue has no field. It uses a spare value to check a text and to spell it
// in the usual way, and keeps the result by name.
type keptValue struct {
	value
	name string
	kept *map[string]string
}

func (v keptValue) String() string { return (*v.kept)[v.name] }

func (v keptValue) parse(text string) error {
	if err := v.value.parse(text); err != nil {
		return err
	}
	kept := make(map[string]string, len(*v.kept)+1)
	maps.Copy(kept, *v.kept)
	kept[v.name] = v.value.String()
	*v.kept = kept
	return nil
}

func (c *Config) inertCheck(name string, check func(string) error) func() error {
	return func() error { return check(c.Inert[name]) }
}

func checkTitleTemplate(template string) error {
	known := regexp.MustCompile(`\{(\{|(title|listen-addr|server-mode|config-file|port|tls-port|unixsocket)\})`)
	if strings.Trim(template, " ") == "" || strings.Contains(known.ReplaceAllString(template, ""), "{") {
		return refusal("template format is invalid or contains unknown variables")
	}
	return nil
}

func checkHostname(name string) error {
	const allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-."
	switch {
	case len(name) >= 256:
		return refusal("Hostnames must be less than 256 characters")
	case strings.Trim(name, allowed) != "":
		return refusal("Hostnames may only contain alphanumeric characters, hyphens or dots")
	}
	return nil
}

func checkNodeName(name string) error {
	if strings.ContainsAny(name, "!#$%&()*+:;<>?@[]^{|}~") {
		return refusal("Announced human node name contained invalid character")
	}
	return nil
}
