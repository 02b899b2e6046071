package metrics

import (
	"maps"
	"strconv"
	"strings"
)

// What a value in these units is divided by to give seconds.
const (
	millis = 1e3
	micros = 1e6
)

func (s Snapshot) render() []byte {
	p, r := page{}, parseReport(s.Info)
	s.addServer(p, r)
	s.addKeyspace(p, r)
	addPrimary(p, r)
	addReplicas(p, r)
	s.addCommands(p, r)
	s.addDelays(p)
	return p.text()
}

func (s Snapshot) addServer(p page, r report) {
	p.family("up", gauge, "Always 1, since the server has answered.").add(1)
	p.family("start_time_seconds", gauge, "Unix time at which the server started.").add(float64(s.Started))
	var labels []string
	for _, name := range []string{
		"maxmemory_policy", "os", "process_id", "redis_build_id", "redis_mode", "redis_version", "role", "run_id", "tcp_port",
	} {
		labels = append(labels, name, r.fields[name])
	}
	p.family("instance_info", gauge, "What the server is, in labels.").add(1, labels...)
	for _, f := range plainFields {
		p.family(f.name, f.kind, "The field "+f.field+" of INFO.").addField(r.fields[f.field], 1)
	}
	p.family("latest_fork_seconds", gauge, "Duration of the latest fork.").addField(r.fields["latest_fork_usec"], micros)
	for _, setting := range s.Settings {
		p.family("config_"+strings.ReplaceAll(setting.Name, "-", "_"), gauge, "The setting "+setting.Name+".").addField(setting.Value, 1)
	}
}

func (s Snapshot) addKeyspace(p page, r report) {
	keys := p.family("db_keys", gauge, "Keys in a database.")
	expiring := p.family("db_keys_expiring", gauge, "Keys in a database that have a deadline.")
	ttl := p.family("db_avg_ttl_seconds", gauge, "Estimate of the mean time that such keys have left.")
	for i := range s.Databases {
		db := "db" + strconv.Itoa(i)
		field, listed := r.fields[db]
		if !listed { // INFO leaves an empty database out.
			field = "keys=0,expires=0"
		}
		counts := maps.Collect(parts(field))
		keys.addField(counts["keys"], 1, "db", db)
		expiring.addField(counts["expires"], 1, "db", db)
		ttl.addField(counts["avg_ttl"], millis, "db", db)
	}
}

// addPrimary adds what a replica knows of its primary.
func addPrimary(p page, r report) {
	if r.fields["role"] != "slave" {
		return
	}
	primary := []string{"master_host", r.fields["master_host"], "master_port", r.fields["master_port"]}
	p.family("master_link_up", gauge, "Whether the link to the primary is up.").addField(r.fields["master_link_status"], 1, primary...)
	for _, name := range []string{"master_last_io_seconds_ago", "master_sync_in_progress", "slave_repl_offset"} {
		p.family(name, gauge, "The field "+name+" of INFO.").addField(r.fields[name], 1, primary...)
	}
	p.family("slave_info", gauge, "What the replica follows, in labels.").add(1, append(primary, "read_only", r.fields["slave_read_only"])...)
}

func addReplicas(p page, r report) {
	offset := p.family("connected_slave_offset_bytes", gauge, "Offset that a replica has acknowledged.")
	lag := p.family("connected_slave_lag_seconds", gauge, "Time since a replica's latest acknowledgement.")
	for _, field := range r.under("slave") {
		replica := maps.Collect(parts(field)) // A field such as slave_priority has none, and so adds nothing.
		labels := []string{"slave_ip", replica["ip"], "slave_port", replica["port"], "slave_state", replica["state"]}
		offset.addField(replica["offset"], 1, labels...)
		lag.addField(replica["lag"], 1, labels...)
	}
}
