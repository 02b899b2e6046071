package cli

import (
	"io"
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
)

func TestCompletionKnowsTheServersCommands(t *testing.T) {
	server := servertest.Start(t)
	options := Defaults(io.Discard)
	options.Port = int(netip.MustParseAddrPort(server.Addr).Port())
	s := newSession(options, io.Discard, io.Discard)
	require.NoError(t, s.connect())
	defer s.disconnect()

	var c completer
	require.NoError(t, c.refresh(s))
	for line, want := range map[string][]string{
		"hincr":      {"hincrby", "hincrbyfloat"},
		"CONF":       {"CONFIG"},
		"config g":   {"config get"},
		"help dbs":   {"help dbsize"},
		"get config": nil,
	} {
		assert.Equal(t, want, c.complete(line), line)
	}
}
