package server

import (
	"crypto/tls"

	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/internal/replication"
	"gyre/keyspace"
	"gyre/resp"
)

// errInlineFromPrimary means that the stream is out of step: the line may be part of a value.
const errInlineFromPrimary resp.ProtocolError = "Protocol error: the primary has sent an inline request"

const errReplicaRequest command.Error = "ERR Replica can't interact with the keyspace"

func (s *Server) newReplication(env *command.Env) *replication.Manager {
	return replication.New(replication.Host{
		Env: env, Loop: s.loop, Log: s.log, Clients: s.clients, Blocking: s.blocking, Pause: s.pause,
		Snapshots: s.snapshots, Persistence: s.persistence, Distribute: s.distribute, Changed: s.roleChanged,
		Tick:      func() int64 { s.tick(); return s.keys.Now() },
		ClientTLS: func() *tls.Config { return s.tls.Client },
	})
}

func (s *Server) roleChanged() {
	s.log.SetReplica(s.replication.Follows())
	_ = s.adjustOOMScore() // It logs its failure, which is no reason to keep the old role.
	s.updateJournal()
	s.resetExpiry()
	s.governor.Apply()
}

// resetExpiry says what becomes of due keys between commands. A replica leaves
// them to its primary, and a pause promises that the data stands still.
func (s *Server) resetExpiry() {
	if s.replication.Follows() || s.pause.Holds(command.Write) {
		s.keys.SetExpiry(keyspace.HideDue)
	} else {
		s.keys.SetExpiry(keyspace.RemoveDue)
	}
}

// runOnReplica is Call.Run. The primary's commands see the keys that they saw
// there, however late they come; a local write cannot build on a hidden key.
func (s *Server) runOnReplica(c *command.Call, spec *command.Spec, args [][]byte) error {
	if c.Replayed {
		s.keys.SetExpiry(keyspace.KeepDue)
	} else if spec.Is(command.Write) {
		s.keys.SetExpiry(keyspace.RemoveDue)
	}
	defer s.resetExpiry()
	return c.Run(spec, args)
}

// admitPeer is admit for the two ends of a replication link. A primary is obeyed.
// A replica has nothing to say but REPLCONF, since a reply would land in its stream.
func (s *Server) admitPeer(cl *client.Client, spec *command.Spec) error {
	if cl.Is(client.Primary) {
		return s.admitFromPrimary(cl, spec)
	}
	if spec.Name == "replconf" {
		return nil
	}
	s.log.Warningf("Closing replica %s, which has sent %s", cl.Addr(), spec.Name)
	cl.Close()
	return errReplicaRequest
}
