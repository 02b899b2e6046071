package memory

import (
	"gyre/internal/info"
	"gyre/internal/script"
)

// Info writes INFO's memory section.
func (r *Reporter) Info(out *info.Report) {
	u, ks, cfg := r.measure(), r.host.Keyspace, r.host.Config
	out.Bytes("used_memory", u.used)
	out.Bytes("used_memory_rss", u.resident)
	out.Bytes("used_memory_peak", r.peak)
	out.Fieldf("used_memory_peak_perc", "%.2f%%", 100*ratio(u.used, r.peak))
	out.Field("used_memory_overhead", u.overhead)
	out.Field("used_memory_startup", r.startup)
	out.Field("used_memory_dataset", u.dataset)
	out.Fieldf("used_memory_dataset_perc", "%.2f%%", 100*ratio(u.dataset, u.added))
	out.Field("allocator_allocated", u.heap.Used)
	out.Field("allocator_active", u.active)
	out.Field("allocator_resident", u.heap.Resident)
	out.Bytes("total_system_memory", cfg.MachineMemory)
	out.Bytes("container_memory", cfg.ContainerMemory)
	scriptInfo(out, r.host.Scripts())
	out.Bytes("maxmemory", cfg.MemoryLimit())
	out.Field("maxmemory_policy", cfg.MaxMemoryPolicy)
	for _, g := range u.gaps() {
		out.Field(g.field+"_ratio", ratio(g.size, g.ideal))
		out.Field(g.field+"_bytes", g.size-g.ideal)
	}
	out.Field("mem_not_counted_for_evict", u.clients+u.lag)
	out.Field("mem_replication_backlog", u.backlog)
	out.Field("mem_total_replication_buffers", u.backlog+u.lag)
	out.Field("mem_clients_slaves", u.lag)
	out.Field("mem_cluster_links", 0)
	out.Field("mem_clients_normal", u.clients)
	out.Field("mem_aof_buffer", r.host.AOFBuffer())
	out.Field("mem_go_runtime", info.GoMemory())
	out.Field("mem_allocator", "gyre")
	out.Field("active_defrag_running", ks.Compacting())
	out.Field("lazyfree_pending_objects", ks.Unfreed())
	out.Field("lazyfreed_objects", ks.Stats().FreedLater)
}

func scriptInfo(out *info.Report, u script.Usage) {
	out.Bytes("used_memory_lua", u.ScriptVM)
	out.Field("used_memory_vm_eval", u.ScriptVM)
	out.Field("used_memory_scripts_eval", u.ScriptCache)
	out.Field("number_of_cached_scripts", u.Scripts)
	out.Field("number_of_functions", u.Functions)
	out.Field("number_of_libraries", u.Libraries)
	out.Field("used_memory_vm_functions", u.FunctionVM)
	out.Bytes("used_memory_vm_total", u.ScriptVM+u.FunctionVM)
	out.Field("used_memory_functions", u.FunctionCache)
	out.Bytes("used_memory_scripts", u.ScriptCache+u.FunctionCache)
}
