package eventloop

import (
	"crypto/tls"
	"net"
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

// tlsServer is a server whose listener speaks TLS.
type tlsServer struct {
	*server
	peerConfig *tls.Config
	warnings   chan error
}

func serveTLS(t *testing.T, o Options, h hooks) *tlsServer {
	t.Helper()
	ca, warnings := testkit.NewAuthority(t), make(chan error, 64)
	o.Warn = func(err error) { warnings <- err }
	s := &tlsServer{serve(t, o, h), ca.ClientConfig(), warnings}
	config := &tls.Config{Certificates: []tls.Certificate{ca.Issue("server").Certificate}}
	s.do(func() { s.ln.SetTLS(config) })
	return s
}

// over returns a TLS client on a connection. Its first use shakes hands.
func (s *tlsServer) over(conn net.Conn) client { return client{tls.Client(conn, s.peerConfig), s.t} }

func (s *tlsServer) dial() client { return s.over(dial(s.t, s.ln.Addr()).Conn) }

func (s *tlsServer) connect() (client, *Conn) {
	s.t.Helper()
	peer := s.dial()
	require.NoError(s.t, peer.secure().Handshake())
	return peer, receive(s.t, s.opened)
}

func (s *tlsServer) awaitHandshakes(n int) {
	s.t.Helper()
	s.until(func() bool { return s.handshakes.pending.Len() == n })
}

func (c client) secure() *tls.Conn { return c.Conn.(*tls.Conn) }

// tampered is a connection whose writes go through a function.
type tampered struct {
	net.Conn
	write func(b []byte)
}

func (c tampered) Write(b []byte) (int, error) {
	c.write(b)
	return len(b), nil
}

// watched notes whether a read has found the end of the socket.
type watched struct {
	net.Conn
	ended bool
}

func (c *watched) Read(b []byte) (int, error) {
	n, err := c.Conn.Read(b)
	c.ended = c.ended || err != nil
	return n, err
}
