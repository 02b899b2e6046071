//go:build linux

package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"time"
)

// patience is less than the timeout of the Dockerfile's HEALTHCHECK.
const patience = 3 * time.Second

// checkHealth sends PING to the sockets that the server listens on. It learns
// them from the kernel, and so needs to know nothing of the server's settings.
func checkHealth() error {
	process, err := findServer()
	if err != nil && os.Getuid() == 0 && leaveRoot() == nil {
		// A container's root may not look into another user's processes.
		process, err = findServer()
	}
	if err != nil {
		return err
	}
	addresses, err := listeners(process)
	if err != nil {
		return err
	}
	verdict := make(chan error, 1)
	go func() { verdict <- judge(addresses, ping) }()
	select {
	case err := <-verdict:
		return err
	case <-time.After(patience):
		return fmt.Errorf("the server did not answer in %v", patience)
	}
}

// judge goes by the first reply in Redis' protocol. A refusal such as NOAUTH
// comes from a working server too.
func judge(addresses []syscall.Sockaddr, ping func(syscall.Sockaddr) (string, error)) error {
	failure, hungUp := errors.New("the server is not listening"), false
	for _, address := range addresses {
		reply, err := ping(address)
		switch {
		case err != nil:
			failure = err
		case strings.HasPrefix(reply, "-LOADING"):
			return errors.New("the server is loading its data")
		case strings.HasPrefix(reply, "+"), strings.HasPrefix(reply, "-"):
			return nil
		case !strings.HasPrefix(reply, "HTTP/"): // metrics-port answers even if the loop is stuck
			// A TLS port hangs up on plain text, and it takes the event loop to do that.
			hungUp = true
		}
	}
	if hungUp {
		return nil
	}
	return failure
}

// ping returns the start of the reply, which is empty if the server hung up.
func ping(address syscall.Sockaddr) (string, error) {
	family := syscall.AF_UNIX
	switch address.(type) {
	case *syscall.SockaddrInet4:
		family = syscall.AF_INET
	case *syscall.SockaddrInet6:
		family = syscall.AF_INET6
	}
	fd, err := syscall.Socket(family, syscall.SOCK_STREAM, 0)
	if err != nil {
		return "", os.NewSyscallError("socket", err)
	}
	conn := os.NewFile(uintptr(fd), "socket")
	defer conn.Close()
	if err := syscall.Connect(fd, address); err != nil {
		return "", os.NewSyscallError("connect", err)
	}
	// A server at maxclients may have replied and closed already, so only the read counts.
	_, _ = conn.WriteString("PING\r\n")
	reply := make([]byte, 64)
	n, err := conn.Read(reply)
	if errors.Is(err, io.EOF) || errors.Is(err, syscall.ECONNRESET) {
		err = nil
	}
	return string(reply[:n]), err
}
