// Command gyre-server is a server that stands in for redis-server.
package main

import (
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"gyre/internal/cgroup"
	"gyre/internal/check"
	"gyre/internal/config"
	"gyre/internal/daemon"
	"gyre/internal/info"
	"gyre/internal/server"
	"gyre/internal/version"
	"gyre/persist/disk"
)

const usage = `Usage: gyre-server [redis.conf] [--name value ...]
       gyre-server check [--fix] FILE
       gyre-server --version | --help

Settings have Redis' names and defaults. Flags overrule the file, and "-" in
its place reads it from standard input. Settings that only tune Redis' internals
are accepted too, and are not listed below. For example:

       gyre-server
       gyre-server --port 7777 --requirepass secret
       gyre-server /etc/redis/redis.conf --loglevel verbose

"check" verifies an RDB file, an AOF file, a manifest or an AOF folder. --fix
cuts a torn tail off an AOF, and keeps it in a file beside it.

`

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "gyre-server:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if parent := daemon.FindParent(); parent != nil {
		cfg, err := parent.Settings()
		if err == nil {
			err = serve(cfg, parent)
		}
		parent.Report(err)
		return err
	}
	if len(args) > 0 {
		switch args[0] {
		case "check":
			return check.Run(args[1:], disk.OS{}, os.Stdout)
		case "-h", "--help":
			fmt.Print(usage, config.Usage())
			return nil
		case "-v", "--version":
			fmt.Printf("Gyre server v=%s redis=%s go=%s\n", version.Gyre, version.Redis, runtime.Version())
			return nil
		}
	}
	cfg, err := config.LoadWithEnv(args, os.Stdin, os.Getenv)
	if err != nil {
		return err
	}
	if daemon.ShouldDetach(cfg) {
		return daemon.Detach(cfg)
	}
	return serve(cfg, nil)
}

func serve(cfg *config.Config, parent *daemon.Parent) error {
	log, err := openLog(cfg)
	if err != nil {
		return err
	}
	// The loop and two helpers each need a processor, or they wait for each other's
	// preemption. With none to spare, the runtime also polls them at every fsync.
	const minProcessors = 4
	if runtime.GOMAXPROCS(0) < minProcessors {
		runtime.GOMAXPROCS(minProcessors)
	}
	signal.Ignore(syscall.SIGHUP, syscall.SIGPIPE)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGTERM, syscall.SIGINT)

	cfg.MachineMemory = info.SystemMemory()
	cfg.ContainerMemory = cgroup.MemoryLimit(os.DirFS("/"), cfg.MachineMemory)
	service := daemon.NewService(cfg, log, parent)
	defer service.Close()
	s, err := server.New(cfg, server.Options{Log: log, Dedicated: true, Supervisor: service.Supervisor(), Ready: service.Ready})
	if err != nil {
		return err
	}
	defer s.Close()
	service.Listening()
	go func() {
		for sig := range signals {
			s.Signal(sig)
		}
	}()
	return s.Run()
}
