package config

import (
	"fmt"
	"strconv"
	"strings"
)

// Process holds the settings for how the server runs under the operating system.
type Process struct {
	Daemonize  bool
	Supervised string
	PIDFile    string

	SyslogEnabled               bool
	SyslogIdent, SyslogFacility string

	OOMScoreAdj string // "no", "yes" or "absolute"
	OOMScores   OOMScores
}

// OOMScores has a score for each role. Child is unused, since Gyre never forks.
type OOMScores struct{ Primary, Replica, Child int }

func (c *Config) processSettings() table {
	return table{
		{name: "daemonize", def: "no", value: boolean(&c.Daemonize), flags: immutable,
			doc: "Go on in the background, unless a supervisor is in charge."},
		{name: "supervised", def: "no", value: enum(&c.Supervised, "upstart", "systemd", "auto", "no"), flags: immutable,
			doc: "Which supervisor to tell when the server is ready; auto goes by the environment."},
		{name: "pidfile", value: text(&c.PIDFile), flags: immutable,
			doc: "File that holds the process id while the server runs; for a daemon, empty means /var/run/redis.pid."},
		{name: "syslog-enabled", def: "no", value: boolean(&c.SyslogEnabled), flags: immutable,
			doc: "Send the log to the system logger too."},
		{name: "syslog-ident", def: "redis", value: text(&c.SyslogIdent), flags: immutable,
			doc: "Program name that the system logger is given."},
		{name: "syslog-facility", def: "local0", flags: immutable,
			value: enum(&c.SyslogFacility, "user", "local0", "local1", "local2", "local3", "local4", "local5", "local6", "local7"),
			doc:   "Facility that the system logger is given."},
		{name: "oom-score-adj", def: "no", value: oomModeValue{enum(&c.OOMScoreAdj, "no", "yes", "relative", "absolute")},
			doc: "Set Linux's oom_score_adj from oom-score-adj-values: added to the score at the start, or absolute."},
		{name: "oom-score-adj-values", def: "0 200 800", value: oomScoresValue{&c.OOMScores}, flags: multiWord,
			doc: "Scores for a primary and for a replica; the third is unused, since Gyre does not fork."},
	}
}

// oomModeValue has two words for one choice.
type oomModeValue struct{ value }

func (v oomModeValue) parse(text string) error {
	if strings.EqualFold(text, "relative") {
		text = "yes"
	}
	return v.value.parse(text)
}

type oomScoresValue struct{ field *OOMScores }

func (oomScoresValue) syntax() string { return "<primary> <replica> <child>" }

func (v oomScoresValue) String() string {
	return fmt.Sprint(v.field.Primary, v.field.Replica, v.field.Child)
}

func (v oomScoresValue) parse(text string) error {
	var scores [3]int
	words := strings.Fields(text)
	if len(words) != len(scores) {
		return refusal("wrong number of arguments")
	}
	for i, word := range words {
		n, err := strconv.Atoi(word)
		if err != nil || n < -2000 || n > 2000 {
			return refusal("Invalid oom-score-adj-values, elements must be between -2000 and 2000.")
		}
		scores[i] = n
	}
	*v.field = OOMScores{scores[0], scores[1], scores[2]}
	return nil
}
