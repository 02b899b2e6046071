//go:build !linux

package eventloop

import "github.com/tidwall/evio"

// unwatch has nothing to do: kqueue forgets a descriptor when it is closed.
func unwatch(evio.Conn, int) {}
