package server

import (
	"time"

	"gyre/eventloop"
	"gyre/internal/client"
)

// events is the server as the event loop sees it.
type events Server

const protectedModeError = "DENIED Redis is running in protected mode because protected mode is enabled and no " +
	"password is set for the default user. In this mode connections are only accepted from the loopback interface. " +
	"To accept others, set a password with 'requirepass', or start the server with '--protected-mode no', or send " +
	"'CONFIG SET protected-mode no' over loopback."

func (e *events) Open(conn *eventloop.Conn) {
	s := (*Server)(e)
	switch {
	case s.clients.Len() >= s.cfg.MaxClients:
		s.turnAway(conn, "ERR max number of clients reached")
	case s.isProtected() && !client.IsLocal(conn):
		s.turnAway(conn, protectedModeError)
	default:
		s.tick()
		s.stats.connections++
		conn.SetKeepAlive(time.Duration(s.cfg.TCPKeepAlive) * time.Second)
		cl := s.clients.Add(conn)
		s.logOut(cl)
		conn.Context = cl
		s.log.Verbosef("Accepted %s", cl.Addr())
	}
}

func (s *Server) turnAway(conn *eventloop.Conn, reason string) {
	s.stats.rejectedConnections++
	conn.Send([]byte("-" + reason + "\r\n"))
	conn.CloseAfterWrite()
}

func (e *events) Data(conn *eventloop.Conn, in []byte) int {
	return (*Server)(e).read(conn.Context.(*client.Client), in)
}

func (e *events) Closed(conn *eventloop.Conn) {
	if cl, ok := conn.Context.(*client.Client); ok {
		cl.Close()
		(*Server)(e).forget(cl)
		e.replication.Forget(cl)
	}
}

func (e *events) BeforeWrite() {
	s := (*Server)(e)
	s.stats.turns++
	if s.interjecting {
		s.distribute()
		s.persistence.FlushLog()
		s.replication.Flush()
	} else {
		s.blocking.ServeReady()
		if s.farewell != nil {
			s.advanceFarewell()
		}
		s.tracking.Broadcast()
		s.distribute()
		s.persistence.Turn()
		s.replication.Turn()
	}
	latest := client.Offsets{Journal: s.journal.Offset(), Stream: s.replication.Offset()}
	s.clients.Flush(client.Gate{Latest: latest, Safe: s.persistence.Safe(), Reads: s.persistence.GuardsReads()})
	s.planChores()
}

// forget drops whatever a client has asked to be told or has kept open.
func (s *Server) forget(cl *client.Client) {
	s.multi.Forget(cl)
	s.blocking.Forget(cl)
	s.pubsub.Forget(cl)
	s.tracking.Forget(cl)
	s.observer.Forget(cl)
}
