package interop

import (
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

func TestRedisCLIOverTLS(t *testing.T) {
	t.Parallel()
	program := testkit.Program(t, "redis-cli")
	authority := newIdentity(t, "authority", nil)
	server, client := newIdentity(t, "server", authority), newIdentity(t, "client", authority)
	port := strconv.Itoa(testkit.FreePort(t))
	startServer(t, "app:*", "--tls-port", port, "--tls-ca-cert-file", authority.certFile,
		"--tls-cert-file", server.certFile, "--tls-key-file", server.keyFile)

	cli := func(args ...string) (string, error) {
		common := []string{"-h", "127.0.0.1", "-p", port, "--tls", "--cacert", authority.certFile, "--user", user, "-e"}
		return run(t, []string{"REDISCLI_AUTH=" + password}, program, slices.Concat(common, args)...)
	}
	do := func(args ...string) string {
		output, err := cli(append([]string{"--cert", client.certFile, "--key", client.keyFile}, args...)...)
		require.NoError(t, err, output)
		return strings.TrimSuffix(output, "\n")
	}

	assert.Equal(t, user, do("ACL", "WHOAMI"))
	value := strings.Repeat("0123456789", 10_000) // several TLS records each way
	assert.Equal(t, "OK", do("SET", "app:large", value))
	assert.Equal(t, value, do("GET", "app:large"))
	assert.Equal(t, "100000", do("-3", "EVAL", "return #redis.call('GET', KEYS[1])", "1", "app:large"))

	output, err := cli("DEL", "app:large")
	var exit *exec.ExitError
	assert.ErrorAs(t, err, &exit, "a client with no certificate was served: %s", output)
	assert.Equal(t, "app:large", do("--scan"))
}
