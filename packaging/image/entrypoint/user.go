//go:build linux

package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

const (
	dataDir = "/data"
	// serverID is the uid and gid that own the official Redis image's volumes.
	serverID = 999
)

// prepareForServer gives up root, if the container was started as root, after
// using it to make the volume writable.
func prepareForServer() error {
	if os.Getuid() == 0 {
		if err := claimData(); err != nil {
			fmt.Fprintf(os.Stderr, "Warning: cannot give all of %s to user %d: %v\n", dataDir, serverID, err)
		}
		if err := leaveRoot(); err != nil {
			return err
		}
	}
	// Otherwise the first sign would be a failed snapshot, up to an hour later.
	if errors.Is(unix.Access(dataDir, unix.W_OK), unix.EACCES) {
		fmt.Fprintf(os.Stderr, "Warning: user %d cannot write to %s, so nothing can be saved there. "+
			"Change its owner, or start the container as root, which gives it to user %d.\n", os.Getuid(), dataDir, serverID)
	}
	// Data files are private, unless the container was given a umask of its own.
	const usual, private = 0o022, 0o077
	if old := syscall.Umask(private); old != usual {
		syscall.Umask(old)
	}
	return nil
}

// claimData gives the volume's files to the server's user. It follows no link,
// and goes on past a failure, such as a config file mounted read-only.
func claimData() error {
	root, err := os.OpenRoot(dataDir)
	if err != nil {
		return err
	}
	defer root.Close()
	var first error
	_ = fs.WalkDir(root.FS(), ".", func(path string, _ fs.DirEntry, err error) error {
		if err == nil {
			err = claim(root, path)
		}
		if first == nil {
			first = err
		}
		return nil
	})
	return first
}

func claim(root *os.Root, path string) error {
	info, err := root.Lstat(path)
	if err != nil || info.Sys().(*syscall.Stat_t).Uid == serverID {
		return err
	}
	return root.Lchown(path, serverID, -1)
}

func leaveRoot() error {
	err := syscall.Setgroups(nil)
	if err == nil {
		err = syscall.Setgid(serverID)
	}
	if err == nil {
		err = syscall.Setuid(serverID)
	}
	if err != nil {
		return fmt.Errorf("cannot change from root to user %d: %w", serverID, err)
	}
	return nil
}
