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
	"gyre/internal/info"
	"gyre/internal/logging"
	"gyre/internal/server"
	"gyre/internal/version"
	"gyre/persist/disk"
)

const usage = `Usage: gyre-server [redis.conf] [--name value ...]
       gyre-server check [--fix] FILE
       gyre-server --version | --help

Settings have Redis' names and defaults. Flags overrule the file, and "-" in
its place reads it from standard input. For example:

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
	log, err := openLog(cfg)
	if err != nil {
		return err
	}
	return serve(cfg, log)
}

func serve(cfg *config.Config, log *logging.Logger) error {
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
	s, err := server.New(cfg, server.Options{Log: log, Dedicated: true})
	if err != nil {
		return err
	}
	defer s.Close()
	go func() {
		for sig := range signals {
			s.Signal(sig)
		}
	}()
	return s.Run()
}

func openLog(cfg *config.Config) (*logging.Logger, error) {
	if cfg.LogFile == "" {
		return logging.New(os.Stdout), nil
	}
	file, err := logging.OpenFile(cfg.Path(cfg.LogFile))
	if err != nil {
		return nil, fmt.Errorf("logfile: %w", err)
	}
	return logging.New(file), nil
}
