package replication

import "gyre/internal/command"

const (
	errNoReplicas  command.Error = "NOREPLICAS Not enough good replicas to write."
	errReadOnly    command.Error = "READONLY You can't write against a read only replica."
	errPrimaryDown command.Error = "MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'."
)

// Restricts reports whether Refusal may refuse anything.
func (m *Manager) Restricts() bool { return m.link != nil || m.Config.MinReplicas > 0 }

// Refusal returns the reason, if there is one, why a client may not run a command
// with these flags.
func (m *Manager) Refusal(flags command.Flag) error {
	switch writes := flags&command.Write != 0; {
	case m.link == nil:
		if writes && m.needsReplicas() && m.replicas.good() < m.Config.MinReplicas {
			return errNoReplicas
		}
	case writes && m.Config.ReplicaReadOnly:
		return errReadOnly
	case flags&command.Stale == 0 && m.link.state != connected && !m.Config.ServeStaleData:
		return errPrimaryDown
	}
	return nil
}

func (m *Manager) needsReplicas() bool {
	return m.Config.MinReplicas > 0 && m.Config.MinReplicasMaxLag > 0
}
