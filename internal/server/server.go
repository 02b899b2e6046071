// Package server joins the event loop, the keyspace and the commands into a
// Redis server. It owns the order in which things happen: reading a batch of
// requests, admitting and running each, passing on what changed, and the
// background work in between.
//
// After [New], only [Server.Run], [Server.Shutdown], [Server.Signal], [Server.End]
// and [Server.Close] may be called from outside. All else happens on the goroutine that calls Run.
package server

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"os"
	"time"

	"gyre/eventloop"
	"gyre/internal/acl"
	"gyre/internal/blocking"
	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/internal/command/dumpcmd"
	"gyre/internal/config"
	"gyre/internal/daemon"
	"gyre/internal/eviction"
	"gyre/internal/goheap"
	"gyre/internal/info"
	"gyre/internal/journal"
	"gyre/internal/logging"
	"gyre/internal/memory"
	"gyre/internal/metrics"
	"gyre/internal/multi"
	"gyre/internal/observe"
	"gyre/internal/pause"
	"gyre/internal/persistence"
	"gyre/internal/pubsub"
	"gyre/internal/replication"
	"gyre/internal/script"
	"gyre/internal/snapshot"
	"gyre/internal/tlsconf"
	"gyre/internal/tracking"
	"gyre/internal/version"
	"gyre/keyspace"
	"gyre/persist/disk"
)

// Options are the choices of the program around a server, as opposed to its user's.
type Options struct {
	Log *logging.Logger
	// Dedicated says that the process exists for this server.
	Dedicated bool
	// AnyPort has the system pick the TCP port, in place of the configured one.
	AnyPort bool
	// Now, if not nil, replaces the wall clock. It is called on the event loop.
	Now func() time.Time
	// Files, if not nil, replaces the file system for snapshots and the AOF.
	Files disk.FS
	// Ready, if not nil, is called on the event loop once the data has been loaded.
	Ready func()
	// Supervisor, if not empty, names for INFO the program that watches the process.
	Supervisor string
}

// Server is one Redis server. Several can share a process.
type Server struct {
	cfg   *config.Config
	log   *logging.Logger
	clock clock
	loop  *eventloop.Loop
	ready func() // or nil

	keys     *keyspace.Keyspace
	journal  journal.Journal
	commands *command.Table
	clients  *client.Registry
	acl      *acl.Manager
	multi    *multi.Manager
	blocking *blocking.Manager
	pause    *pause.Gate
	pubsub   pubsub.Broker
	tracking *tracking.Manager
	observer *observe.Observer
	engine   *script.Engine
	restorer dumpcmd.Restorer
	migrator dumpcmd.Migrator

	governor    *eviction.Governor
	memory      *memory.Reporter
	goHeap      *goheap.Governor // nil unless the process is the server's
	snapshots   *snapshot.Runner
	persistence *persistence.Manager
	replication *replication.Manager

	listeners listeners
	metrics   *metrics.Server
	tls       tlsconf.Configs
	batch     batch
	chores    chores
	stats     stats
	turns     info.Turns
	exposure  exposure

	interjecting bool      // serving others in the middle of a script
	farewell     *farewell // nil unless a shutdown is waiting
	stopped      bool
	failure      error // for Run to return

	dedicated  bool
	supervisor string
	oomScore   *daemon.OOMScore // nil unless the process is the server's

	runID   string
	started int64 // Unix milliseconds
}

// New returns a server that is listening, but does not answer until Run. The
// server takes cfg over.
func New(cfg *config.Config, opts Options) (*Server, error) {
	s := &Server{cfg: cfg, log: opts.Log, clock: newClock(opts.Now), ready: opts.Ready, runID: replication.RandomID()}
	s.dedicated, s.supervisor = opts.Dedicated, cmp.Or(opts.Supervisor, "no")
	s.log.SetLevel(cfg.LogLevel)
	if cfg.MachineMemory == 0 {
		cfg.MachineMemory = info.SystemMemory()
	}
	var err error
	s.loop, err = eventloop.New((*events)(s), eventloop.Options{
		Driver:    cfg.EventDriver,
		Dedicated: opts.Dedicated,
		Busy:      s.timeTurn,
		Warn:      func(err error) { s.log.Warningf("%v", err) },
	})
	if err != nil {
		return nil, err
	}
	s.assemble(opts)
	if err := s.startAccess(); err != nil {
		s.Close()
		return nil, err
	}
	s.listeners = listeners{loop: s.loop, web: s.metrics, log: s.log}
	if err = s.loadTLS(); err == nil {
		err = s.listeners.open(cfg, opts.AnyPort)
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Server) assemble(opts Options) {
	s.keys = keyspace.New(s.cfg.Databases, s.keyEvent)
	s.keys.SetLimits(s.cfg.Limits)
	s.syncClock()
	s.started = s.keys.Now()
	env := &command.Env{Keyspace: s.keys, Config: s.cfg, Journal: &s.journal}
	s.clients = client.NewRegistry(s.loop, env, s.log)
	s.clients.PrimaryFailed = s.primaryFailed
	s.acl = acl.New(s.cfg, s.log, (*sessions)(s))
	s.observer = observe.New(s.cfg, s.clock.read)
	s.multi = multi.New(s.executeQueued)
	s.blocking = blocking.New(s.loop, s.clients, s.retry, s.interrupted)
	s.pause = pause.New(s.loop, s.pauseChanged)
	s.tracking = tracking.New(s.cfg, s.clients)
	s.engine = script.New((*scripts)(s), s.cfg, s.log)
	s.snapshots = snapshot.NewRunner(s.loop, env, s.clients.ResumePostponed)
	s.persistence = persistence.New(persistence.Host{
		Env: env, Loop: s.loop, Log: s.log, Files: cmp.Or[disk.FS](opts.Files, disk.OS{}),
		Snapshots: s.snapshots, Distribute: s.distribute, Scripts: s.engine,
		Position: func() persistence.Position { return s.replication.Position() },
		DataCommands: func(more ...command.Group) *command.Table {
			return s.renamed(command.NewTable(append(dataCommands(func() {}, new(dumpcmd.Restorer)), more...)...))
		},
	})
	s.replication = s.newReplication(env)
	s.governor = eviction.New(eviction.Host{
		Env: env, Loop: s.loop, Elapsed: s.elapsed, Worked: s.evicted, Release: s.clients.ResumePostponed,
		Process: processMemory(opts.Dedicated), Other: s.otherMemory,
		Paused: func() bool { return s.pause.Holds(command.Write) },
	})
	s.watchMemory(opts.Dedicated)
	if opts.Dedicated {
		s.oomScore = new(daemon.OOMScore)
	}
	s.metrics = metrics.New(metrics.Host{Log: s.log, Post: s.loop.Post, Status: s.status, Snapshot: s.snapshotMetrics})
	s.commands = s.commandTable()
	s.observer.Start(s.commands)
	s.startChores()
}

// Addr returns the first address that the server listens on. Call it before Run.
func (s *Server) Addr() net.Addr { return s.listeners.all()[0].Addr() }

// Run serves clients until the server is shut down.
func (s *Server) Run() error {
	s.log.Noticef("Gyre %s (Redis %s protocol), pid %d, %s event driver", version.Gyre, version.Redis, os.Getpid(), s.loop.Driver())
	if s.cfg.File != "" {
		s.log.Noticef("Configuration loaded from %s", s.cfg.File)
	}
	for _, ln := range s.listeners.all() {
		s.log.Noticef("Listening on %s", ln.Addr())
	}
	for _, ln := range s.listeners.metrics.sockets {
		s.log.Noticef("Serving metrics on %s", ln.Addr())
	}
	if s.isProtected() {
		s.log.Noticef("Protected mode: no password is set, so only local clients are served")
	}
	s.logSettings()
	memory.LogLimit(s.log, &s.cfg.Memory)
	s.persistence.Load(func(from persistence.Resumption, err error) {
		if err != nil {
			s.halt(fmt.Errorf("cannot load the data: %w", err))
			return
		}
		s.replication.Start(from)
		s.roleChanged()
		s.log.Noticef("Ready to accept connections")
		if s.ready != nil {
			s.ready()
		}
	})
	err := s.loop.Run()
	return errors.Join(s.failure, err)
}

// Shutdown asks the server to stop as SHUTDOWN with these options would. Any
// goroutine may call it.
func (s *Server) Shutdown(reason string, options ...string) {
	s.loop.Post(func() { s.shutDown(reason, options) })
}

// Signal asks the server to stop as it is configured to on SIGINT or SIGTERM.
// Any goroutine may call it.
func (s *Server) Signal(signal os.Signal) {
	s.loop.Post(func() {
		if signal == os.Interrupt {
			s.shutDown("received SIGINT", s.cfg.ShutdownOnSIGINT)
		} else {
			s.shutDown("received SIGTERM", s.cfg.ShutdownOnSIGTERM)
		}
	})
}

// Close releases the server's sockets and memory, once Run has returned.
func (s *Server) Close() {
	s.metrics.Close()
	s.replication.Close()
	s.persistence.Close()
	s.loop.Close()
	s.migrator.Close()
	s.keys.Close()
	if s.goHeap != nil {
		s.goHeap.Close()
	}
}
