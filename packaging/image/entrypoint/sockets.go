//go:build linux

package main

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

// findServer returns the server's folder in /proc. It is not PID 1 under a shell or an init.
func findServer() (string, error) {
	server, err := os.Stat(serverPath)
	if err != nil {
		return "", err
	}
	programs, _ := filepath.Glob("/proc/[0-9]*/exe")
	for _, program := range programs {
		if info, err := os.Stat(program); err == nil && os.SameFile(info, server) {
			return filepath.Dir(program), nil
		}
	}
	return "", errors.New("the server is not running")
}

// listeners returns the addresses at which a process can be reached. Unix sockets
// come first and then ports as they were opened, so that TLS comes after plain text.
func listeners(process string) ([]syscall.Sockaddr, error) {
	fds, err := os.ReadDir(filepath.Join(process, "fd"))
	if err != nil {
		return nil, err
	}
	owned := make(map[string]int) // descriptors, by what they link to
	for _, fd := range fds {
		target, _ := os.Readlink(filepath.Join(process, "fd", fd.Name()))
		owned[target], _ = strconv.Atoi(fd.Name())
	}

	var addresses []syscall.Sockaddr
	for _, table := range []struct {
		name  string
		parse func(row string) (string, syscall.Sockaddr)
	}{{"unix", parseUnix}, {"tcp", parseTCP}, {"tcp6", parseTCP}} {
		rows, _ := os.ReadFile(filepath.Join(process, "net", table.name)) // a kernel may lack IPv6
		byFD := make(map[int]syscall.Sockaddr)
		for row := range strings.Lines(string(rows)) {
			// The tables cover the whole pod or host.
			inode, address := table.parse(row)
			if fd, ok := owned["socket:["+inode+"]"]; ok && address != nil {
				byFD[fd] = address
			}
		}
		for _, fd := range slices.Sorted(maps.Keys(byFD)) {
			addresses = append(addresses, byFD[fd])
		}
	}
	return addresses, nil
}

// parseUnix reads a row of /proc/net/unix. The address is nil unless the socket listens.
func parseUnix(row string) (inode string, _ syscall.Sockaddr) {
	const accepting = "00010000"
	fields := strings.Fields(row)
	if len(fields) < 8 || fields[3] != accepting {
		return "", nil
	}
	_, path, _ := strings.Cut(strings.TrimSuffix(row, "\n"), " "+fields[6]+" ") // it may have spaces
	return fields[6], &syscall.SockaddrUnix{Name: path}
}

// parseTCP does the same for /proc/net/tcp and tcp6. A wildcard address needs no
// care, as Linux takes a connection to it for one to loopback.
func parseTCP(row string) (inode string, _ syscall.Sockaddr) {
	const listening = "0A"
	fields := strings.Fields(row)
	if len(fields) < 10 || fields[3] != listening {
		return "", nil
	}
	hexIP, hexPort, _ := strings.Cut(fields[1], ":")
	ip, ipErr := hex.DecodeString(hexIP)
	port, portErr := strconv.ParseUint(hexPort, 16, 16)
	if ipErr != nil || portErr != nil || len(ip) != 4 && len(ip) != 16 {
		return "", nil
	}
	// The kernel prints each four bytes as a number in the machine's own order.
	for word := range slices.Chunk(ip, 4) {
		binary.NativeEndian.PutUint32(word, binary.BigEndian.Uint32(word))
	}
	if len(ip) == 4 {
		return fields[9], &syscall.SockaddrInet4{Addr: [4]byte(ip), Port: int(port)}
	}
	return fields[9], &syscall.SockaddrInet6{Addr: [16]byte(ip), Port: int(port)}
}
