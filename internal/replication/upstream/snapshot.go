package upstream

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
)

// Snapshot waits for the snapshot of a full sync, and returns a reader of just
// its bytes. One that breaks off ends in an error other than io.EOF.
func (c *Conn) Snapshot() (io.Reader, error) {
	header, err := c.line()
	if err != nil {
		return nil, err
	}
	b := &body{in: c.in, progress: c.options.Progress}
	if mark, ok := strings.CutPrefix(header, "$EOF:"); ok && len(mark) == IDLength {
		b.mark = []byte(mark)
		return b, nil
	}
	size, err := strconv.ParseUint(header[1:], 10, 63)
	if header[0] != '$' || err != nil {
		return nil, fmt.Errorf("in place of a snapshot the primary sends %.200q", header)
	}
	b.left = int64(size)
	b.progress.Total.Store(b.left)
	return b, nil
}

// body ends at a mark or, if that is nil, after a number of bytes.
type body struct {
	in       *bufio.Reader
	mark     []byte
	left     int64
	progress *Progress
}

func (b *body) Read(p []byte) (n int, err error) {
	if b.mark != nil {
		err = b.lookAhead(len(p))
	}
	if err == nil && b.left == 0 {
		return 0, io.EOF
	}
	if err == nil {
		n, err = b.in.Read(p[:min(int64(len(p)), b.left)])
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	b.left -= int64(n)
	b.progress.Read.Add(int64(n))
	return n, err
}

// lookAhead sets left to some bytes that are surely before the mark, or consumes
// the mark if that is next.
func (b *body) lookAhead(want int) error {
	ahead, err := b.in.Peek(max(min(b.in.Buffered(), want+IDLength), IDLength))
	if err != nil {
		return err
	}
	switch at := bytes.Index(ahead, b.mark); {
	case at < 0:
		b.left = int64(len(ahead) - IDLength + 1)
	case at > 0:
		b.left = int64(at)
	default:
		b.left, b.mark = 0, nil
		_, err = b.in.Discard(IDLength)
	}
	return err
}

// KeepAlive shows the primary that the replica is there, until stop is called.
func (c *Conn) KeepAlive() (stop func()) {
	stopping, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		for {
			select {
			case <-time.After(time.Second / 2):
				_ = c.write([]byte("\n")) // A broken link shows when it is read.
			case <-stopping:
				return
			}
		}
	}()
	return func() {
		close(stopping)
		<-stopped
	}
}
