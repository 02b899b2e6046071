package replication

// AwaitsFirstSync reports whether the server has been a replica without ever
// being in step with a primary.
func (m *Manager) AwaitsFirstSync() bool {
	return m.link != nil && m.link.state != connected && m.link.downSince == 0
}
