package server

import (
	"gyre/internal/command"
	"gyre/internal/command/artcmd"
	"gyre/internal/command/bitcmd"
	"gyre/internal/command/clustercmd"
	"gyre/internal/command/conncmd"
	"gyre/internal/command/debugcmd"
	"gyre/internal/command/dumpcmd"
	"gyre/internal/command/geocmd"
	"gyre/internal/command/hashcmd"
	"gyre/internal/command/hllcmd"
	"gyre/internal/command/keycmd"
	"gyre/internal/command/listcmd"
	"gyre/internal/command/metacmd"
	"gyre/internal/command/modulecmd"
	"gyre/internal/command/setcmd"
	"gyre/internal/command/sortcmd"
	"gyre/internal/command/strcmd"
	"gyre/internal/command/streamcmd"
	"gyre/internal/command/zsetcmd"
)

// dataCommands are those that need nothing but a keyspace.
func dataCommands(afterFlushAll func(), restorer *dumpcmd.Restorer) []command.Group {
	return []command.Group{
		strcmd.Commands(),
		hashcmd.Commands(),
		listcmd.Commands(),
		setcmd.Commands(),
		zsetcmd.Commands(),
		streamcmd.Commands(),
		bitcmd.Commands(),
		hllcmd.Commands(),
		geocmd.Commands(),
		sortcmd.Commands(),
		restorer.Commands(),
		restorer.ClusterCommands(),
		keycmd.Commands(),
		keycmd.DatabaseCommands(afterFlushAll),
	}
}

func (s *Server) commandTable() *command.Table {
	return command.NewTable(append(dataCommands(s.persistence.Flushed, &s.restorer),
		conncmd.Commands((*sessions)(s), s.clients),
		s.migrator.Commands(),
		s.acl.Commands(),
		s.multi.Commands(),
		s.engine.Commands(),
		s.blocking.Commands(),
		s.pause.Commands(),
		s.pubsub.Commands(),
		s.tracking.Commands(),
		s.persistence.Commands(),
		s.replication.Commands(),
		s.replication.WaitCommands(),
		s.memory.Commands(),
		s.observer.Commands(),
		metacmd.Commands(func() *command.Table { return s.commands }),
		clustercmd.Commands(),
		modulecmd.Commands(s.mayUseModules, s.log),
		artcmd.Commands(),
		s.adminCommands(),
		debugcmd.Commands(s.log, s.debugTools(), s.persistence.DebugTools(), s.replication.DebugTools()),
	)...)
}
