package eventloop

import (
	"net"
	"net/netip"
	"os"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func needIPv6(t *testing.T) {
	t.Helper()
	ln, err := net.Listen("tcp6", "[::1]:0")
	if err != nil {
		t.Skip("no IPv6 loopback:", err)
	}
	require.NoError(t, ln.Close())
}

func TestEchoOverTCP(t *testing.T) {
	for network, address := range map[string]string{"tcp4": "127.0.0.1:0", "tcp6": "[::1]:0"} {
		t.Run(network, func(t *testing.T) {
			if network == "tcp6" {
				needIPv6(t)
			}
			eachDriver(t, func(t *testing.T, o Options) {
				s := newServer(t, o, hooks{}).start(network, address)
				peer, c := s.connect()
				peer.ping()
				assert.Equal(t, o.Driver, s.Driver())
				assert.Equal(t, peer.LocalAddr().String(), c.RemoteAddr().String())
				assert.Equal(t, s.ln.Addr().String(), c.LocalAddr().String())
				assert.Same(t, s.ln, c.Listener())
			})
		})
	}
}

func TestEchoOverUnixSocket(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		path := socketPath(t)
		s := newServer(t, o, hooks{}).start("unix", path)
		peer, c := s.connect()
		peer.ping()
		assert.Equal(t, netip.AddrPort{}, c.RemoteAddr())
		assert.Equal(t, netip.AddrPort{}, c.LocalAddr())
		s.do(s.ln.Close)
		assert.NoFileExists(t, path)
		peer.ping()
	})
}

func TestSocketOptions(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serve(t, o, hooks{})
		_, c := s.connect()
		var fd int
		s.do(func() { fd = c.FD() })
		option := func(level, name int) int {
			v, err := unix.GetsockoptInt(fd, level, name)
			require.NoError(t, err)
			return v
		}
		flags, err := unix.FcntlInt(uintptr(fd), unix.F_GETFD, 0)
		require.NoError(t, err)
		assert.NotZero(t, flags&unix.FD_CLOEXEC)
		assert.NotZero(t, option(unix.IPPROTO_TCP, unix.TCP_NODELAY))

		s.do(func() { c.SetKeepAlive(300 * time.Second) })
		assert.NotZero(t, option(unix.SOL_SOCKET, unix.SO_KEEPALIVE))
		assert.Equal(t, 300, option(unix.IPPROTO_TCP, tcpKeepIdle))
		assert.Equal(t, 100, option(unix.IPPROTO_TCP, unix.TCP_KEEPINTVL))
		s.do(func() { c.SetKeepAlive(0) })
		assert.Zero(t, option(unix.SOL_SOCKET, unix.SO_KEEPALIVE))
	})
}

func TestClosedListenerKeepsItsConnections(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serve(t, o, hooks{})
		peer, c := s.connect()
		s.do(s.ln.Close)
		s.do(s.ln.Close)
		_, err := net.Dial("tcp4", s.ln.Addr().String())
		require.ErrorIs(t, err, unix.ECONNREFUSED)

		big := noise(8 << 20)
		peer.send(big)
		peer.expect(big)

		s.do(func() { _, err = s.Listen("tcp4", s.ln.Addr().String(), 0) })
		require.NoError(t, err)
		dial(t, s.ln.Addr()).ping()

		require.NoError(t, peer.Close())
		assert.Same(t, c, receive(t, s.gone))
	})
}

func TestListenerClosesQuietlyWithoutItsSocketFile(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		o.Warn = func(err error) { t.Error(err) }
		path := socketPath(t)
		s := newServer(t, o, hooks{}).start("unix", path)
		peer, _ := s.connect()
		require.NoError(t, os.Remove(path))
		s.do(s.ln.Close)
		peer.ping()
	})
}

func TestTwoListenersServeTogether(t *testing.T) {
	needIPv6(t)
	eachDriver(t, func(t *testing.T, o Options) {
		s := newServer(t, o, hooks{})
		v6, err := s.Listen("tcp6", "[::1]:0", 0)
		require.NoError(t, err)
		port := netip.MustParseAddrPort(v6.Addr().String()).Port()
		s.start("tcp4", "127.0.0.1:"+strconv.Itoa(int(port)))
		dial(t, v6.Addr()).ping()
		dial(t, s.ln.Addr()).ping()
	})
}

func TestListenErrors(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := newServer(t, o, hooks{})
		refuses := func(network, address string, want error) {
			t.Helper()
			_, err := s.Listen(network, address, 0)
			require.ErrorIs(t, err, want)
			require.ErrorContains(t, err, address)
		}
		for network, address := range map[string]string{"tcp4": "127.0.0.1:0", "unix": socketPath(t)} {
			taken, err := net.Listen(network, address)
			require.NoError(t, err)
			refuses(network, taken.Addr().String(), unix.EADDRINUSE)
			require.NoError(t, taken.Close())
		}
		file, dir := socketPath(t), socketPath(t)
		require.NoError(t, os.WriteFile(file, nil, 0o600))
		require.NoError(t, os.Mkdir(dir, 0o700))
		refuses("unix", file, unix.EEXIST)
		refuses("unix", dir, unix.EEXIST)
		refuses("unix", dir+"/missing/s", unix.ENOENT)
		refuses("unix", "", unix.EINVAL)
		refuses("udp", "127.0.0.1:0", net.UnknownNetworkError("udp"))
		if o.Driver == "evio" {
			refuses("unix", dir+"?x", unix.EINVAL)
		}
		assert.FileExists(t, file)
		assert.DirExists(t, dir)

		s.Close()
		refuses("tcp4", "127.0.0.1:0", net.ErrClosed)
	})
}

func TestStaleSocketFileIsReplaced(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		path := socketPath(t)
		old, err := net.ListenUnix("unix", &net.UnixAddr{Name: path})
		require.NoError(t, err)
		old.SetUnlinkOnClose(false)
		require.NoError(t, old.Close())
		require.FileExists(t, path)

		peer, _ := newServer(t, o, hooks{}).start("unix", path).connect()
		peer.ping()
	})
}
