//go:build !linux

package eventloop

import "errors"

const defaultDriver = "evio"

func newEpollDriver(*Loop, bool) (driver, error) {
	return nil, errors.New("the epoll event driver needs Linux")
}
