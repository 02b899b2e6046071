package server

import (
	"time"

	"gyre/internal/info"
)

// stats are the counters that CONFIG RESETSTAT zeroes.
type stats struct {
	commands, bytesIn, turns int64

	connections, rejectedConnections, queryLimitDisconnections int64

	expiryTime     time.Duration // spent on due keys that no command had asked for
	expiryCutShort int64         // turns that left some of them for the next

	commandRate, inRate, outRate, turnRate info.Rate
	busyRate                               info.Rate // of microseconds in turns
}

func (s *Server) sampleStats() {
	st, now := &s.stats, s.keys.Now()
	st.commandRate.Sample(now, st.commands)
	st.inRate.Sample(now, st.bytesIn)
	st.outRate.Sample(now, s.clients.BytesOut)
	st.turnRate.Sample(now, st.turns)
	st.busyRate.Sample(now, s.turns.Total.Microseconds())
	s.replication.SampleStats(now)
	s.memory.Sample()
}

func (s *Server) resetStats() {
	s.stats = stats{}
	s.loop.ResetTraffic()
	s.clients.ResetStats()
	s.observer.ResetStats()
	s.turns.Reset()
	s.keys.ResetStats()
	s.governor.ResetStats()
	s.persistence.ResetStats()
	s.replication.ResetStats()
}

func (s *Server) statsInfo(r *info.Report) {
	st, keys := &s.stats, s.keys.Stats()
	r.Field("total_connections_received", st.connections)
	r.Field("total_commands_processed", st.commands)
	r.Field("instantaneous_ops_per_sec", int64(st.commandRate.PerSecond()))
	r.Field("total_net_input_bytes", st.bytesIn)
	r.Field("total_net_output_bytes", s.clients.BytesOut)
	r.Field("instantaneous_input_kbps", st.inRate.PerSecond()/1024)
	r.Field("instantaneous_output_kbps", st.outRate.PerSecond()/1024)
	r.Field("rejected_connections", st.rejectedConnections)
	s.replication.StatsInfo(r)
	r.Field("expired_keys", keys.Expired)
	r.Field("expired_time_cap_reached_count", st.expiryCutShort)
	r.Field("expire_cycle_cpu_milliseconds", st.expiryTime.Milliseconds())
	s.governor.Info(r)
	r.Field("active_defrag_hits", s.keys.Moves())
	r.Field("evicted_clients", s.clients.Evicted)
	r.Field("keyspace_hits", keys.Hits)
	r.Field("keyspace_misses", keys.Misses)
	r.Field("migrate_cached_sockets", s.migrator.Links())
	s.pubsub.Info(r)
	s.tracking.Info(r)
	r.Field("latest_fork_usec", 0)
	r.Field("total_forks", 0)
	r.Field("unexpected_error_replies", s.clients.Errors.Unexpected)
	r.Field("total_error_replies", s.clients.Errors.Total)
	r.Field("total_reads_processed", s.loop.Traffic().Reads)
	r.Field("total_writes_processed", s.loop.Traffic().Writes)
	r.Field("io_threaded_reads_processed", 0)
	r.Field("io_threaded_writes_processed", 0)
	r.Field("client_query_buffer_limit_disconnections", st.queryLimitDisconnections)
	r.Field("client_output_buffer_limit_disconnections", s.clients.OverLimit)
	r.Field("eventloop_cycles", st.turns)
	r.Field("eventloop_duration_sum", s.turns.Total.Microseconds())
	r.Field("eventloop_duration_cmd_sum", s.observer.CommandTime().Microseconds())
	r.Field("instantaneous_eventloop_cycles_per_sec", int64(st.turnRate.PerSecond()))
	r.Field("instantaneous_eventloop_duration_usec", st.recentTurnMicros())
	s.acl.Info(r)
}
