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
	authority := testkit.NewAuthority(t)
	client := authority.Issue("client")
	port := strconv.Itoa(testkit.FreePort(t))
	startServer(t, "app:*", append(authority.ServerFlags(), "--tls-port", port)...)

	cli := func(args ...string) (string, error) {
		common := []string{"-h", "127.0.0.1", "-p", port, "--tls", "--cacert", authority.CertFile, "--user", user, "-e"}
		return run(t, []string{"REDISCLI_AUTH=" + password}, program, slices.Concat(common, args)...)
	}
	do := func(args ...string) string {
		output, err := cli(append([]string{"--cert", client.CertFile, "--key", client.KeyFile}, args...)...)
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
