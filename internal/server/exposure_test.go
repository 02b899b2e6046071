package server

import (
	"net"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/logging"
)

func TestAWarningFollowsEachOpeningToOtherMachines(t *testing.T) {
	local := []net.Addr{&net.UnixAddr{Name: "s"}, &net.TCPAddr{IP: net.IPv6loopback}, &net.TCPAddr{IP: net.IPv4(127, 0, 0, 2)}}
	wide := append([]net.Addr{&net.TCPAddr{IP: net.IPv4zero, Port: 1}}, local...)
	var e exposure
	for i, step := range []struct {
		unguarded bool
		addrs     []net.Addr
		warns     bool
	}{{true, local, false}, {true, wide, true}, {true, wide, false}, {false, wide, false}, {true, wide, true}} {
		var log strings.Builder
		e.review(logging.New(&log), step.unguarded, step.addrs)
		assert.Equal(t, step.warns, strings.Contains(log.String(), "0.0.0.0:1"), "step %d", i)
	}
}
