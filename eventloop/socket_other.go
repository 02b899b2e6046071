//go:build !linux

package eventloop

import "golang.org/x/sys/unix"

func recv(fd int, b []byte) (int, error) { return unix.Read(fd, b) }

// sender writes batches of buffers. The Go runtime ignores the SIGPIPE that a
// write to a broken socket raises.
type sender struct{}

func (*sender) send(fd int, batch [][]byte) (int, error) {
	if len(batch) == 1 {
		return unix.Write(fd, batch[0])
	}
	return unix.SendmsgBuffers(fd, batch, nil, nil, 0)
}

// peerHasHungUp cannot see a hang-up that is behind unread input.
func peerHasHungUp(fd int) bool {
	var first [1]byte
	n, _, err := unix.Recvfrom(fd, first[:], unix.MSG_PEEK)
	return n <= 0 && !tryAgain(err)
}
