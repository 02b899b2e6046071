package server

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"time"

	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/internal/info"
	"gyre/internal/version"
)

func (s *Server) info(c *command.Call) error {
	c.Out.Verbatim("txt", s.infoText(c.Args[1:]...))
	return nil
}

func (s *Server) infoText(sections ...[]byte) string {
	s.distribute() // for the offsets
	return info.Render([]info.Section{
		{Title: "Server", Write: s.serverInfo},
		{Title: "Clients", Write: s.clientsInfo},
		{Title: "Memory", Write: s.memory.Info},
		{Title: "Persistence", Write: s.persistence.Info},
		{Title: "Stats", Write: s.statsInfo},
		{Title: "Replication", Write: s.replication.Info},
		{Title: "CPU", Write: info.CPU},
		{Title: "Modules", Write: func(*info.Report) {}},
		{Title: "Commandstats", Extra: true, Write: s.observer.CommandStats},
		{Title: "Errorstats", Write: s.clients.Errors.Info},
		{Title: "Latencystats", Extra: true, Write: s.observer.LatencyStats},
		{Title: "Cluster", Write: func(r *info.Report) { r.Field("cluster_enabled", false) }},
		{Title: "Keyspace", Write: s.keyspaceInfo},
		{Title: "Debug", Extra: true, Write: s.debugInfo},
	}, sections)
}

func (s *Server) serverInfo(r *info.Report) {
	uptime := (s.keys.Now() - s.started) / 1000
	executable, _ := os.Executable() // Empty is the answer if it is unknown.
	build := info.ThisBuild()
	r.Field("redis_version", version.Redis)
	r.Field("gyre_version", version.Gyre)
	r.Field("redis_git_sha1", build.Commit)
	r.Field("redis_git_dirty", build.Dirty)
	r.Field("redis_build_id", build.ID)
	r.Field("redis_mode", "standalone")
	r.Field("os", info.OS())
	r.Field("arch_bits", strconv.IntSize)
	r.Field("multiplexing_api", s.loop.Driver())
	r.Field("go_version", runtime.Version())
	r.Field("process_id", os.Getpid())
	r.Field("process_supervised", s.supervisor)
	r.Field("run_id", s.runID)
	r.Field("tcp_port", cmp.Or(s.cfg.Port, s.cfg.TLS.Port))
	r.Field("server_time_usec", s.clock.unixMicro)
	r.Field("uptime_in_seconds", uptime)
	r.Field("uptime_in_days", uptime/(24*60*60))
	r.Field("hz", int(time.Second/busyHeartbeat))
	r.Field("configured_hz", s.cfg.Get([]byte("hz"))[0].Value)
	r.Field("executable", executable)
	r.Field("config_file", s.cfg.File)
	r.Field("io_threads_active", false)
	if s.farewell != nil {
		r.Field("shutdown_in_milliseconds", max(s.farewell.deadline-s.clock.elapsed, 0).Milliseconds())
	}
	s.listeners.info(r, s.cfg)
}

func (s *Server) clientsInfo(r *info.Report) {
	var input, output, waiting int
	for cl := range s.clients.All() {
		input, output = max(input, cl.Conn.Buffered()), max(output, cl.Unsent())
		if cl.Is(client.Blocked | client.Postponed) {
			waiting++
		}
	}
	r.Field("connected_clients", s.clients.Len()-s.replication.Replicas())
	r.Field("cluster_connections", 0)
	r.Field("maxclients", s.cfg.MaxClients)
	r.Field("client_recent_max_input_buffer", input)
	r.Field("client_recent_max_output_buffer", output)
	r.Field("blocked_clients", waiting)
	r.Field("tracking_clients", s.tracking.Clients())
	s.blocking.Info(r)
}

func (s *Server) keyspaceInfo(r *info.Report) {
	for i := range s.keys.Databases() {
		if db := s.keys.DB(i); db.Len() > 0 {
			r.Fieldf(fmt.Sprint("db", i), "keys=%d,expires=%d,avg_ttl=%d", db.Len(), db.Volatile(), db.AverageTTL())
		}
	}
}
