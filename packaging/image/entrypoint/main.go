//go:build linux

// Command entrypoint does the image's small jobs, which would be shell scripts
// if the image had a shell. The name it is run by chooses the job:
//
//	docker-entrypoint.sh               becomes the container's command
//	gyre-health                        exits with 0 if the server answers
//	redis-check-aof, redis-check-rdb   become "gyre-server check"
//
// It does without package net and TLS, which would triple its size.
package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
)

const serverPath = "/usr/local/bin/gyre-server"

func main() {
	name, args := filepath.Base(os.Args[0]), os.Args[1:]
	var err error
	switch name {
	case "gyre-health":
		err = checkHealth()
	case "redis-check-aof", "redis-check-rdb":
		err = become(append([]string{serverPath, "check"}, args...))
	default:
		err = enter(args)
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", name, err)
		os.Exit(1)
	}
}

func enter(args []string) error {
	command := withProgram(args)
	if name := filepath.Base(command[0]); name == "redis-server" || name == "gyre-server" {
		if err := prepareForServer(); err != nil {
			return err
		}
	}
	return become(command)
}

// withProgram puts the server before a command that is only its arguments.
func withProgram(args []string) []string {
	if len(args) == 0 || strings.HasPrefix(args[0], "-") || strings.HasSuffix(args[0], ".conf") || isPlainFile(args[0]) {
		return append([]string{"redis-server"}, args...)
	}
	return args
}

// isPlainFile reports whether word names a file, and no program.
func isPlainFile(word string) bool {
	if _, err := exec.LookPath(word); err == nil {
		return false
	}
	info, err := os.Stat(word)
	return err == nil && info.Mode().IsRegular()
}

// become replaces this process, so that the command is PID 1 and gets the signals.
func become(command []string) error {
	path, err := exec.LookPath(command[0])
	if name := filepath.Base(command[0]); err != nil && (name == "sh" || name == "bash") {
		return fmt.Errorf("this image has no %s: build it on a base that has, with --build-arg BASE=IMAGE", name)
	} else if err != nil {
		return err
	}
	return fmt.Errorf("running %q: %w", path, syscall.Exec(path, command, os.Environ()))
}
