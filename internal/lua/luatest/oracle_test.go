package luatest

import (
	"bytes"
	"context"
	_ "embed"
	"flag"
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/lua"
	"gyre/internal/lua/bitlib"
	"gyre/internal/lua/cjson"
	"gyre/internal/lua/cmsgpack"
	"gyre/internal/lua/stdlib"
	"gyre/internal/lua/structlib"
	"gyre/internal/testkit"
)

var (
	seed  = flag.Uint64("seed", 1, "seed of the generated programs")
	scale = flag.Int("scale", 1, "multiplies the number of generated programs")
)

//go:embed testdata/driver.lua
var driver string

// An oracle passes each chunk to the driver in a real interpreter, and returns the outcomes.
type oracle func(t *testing.T, chunks []string) []string

// withLua uses one process. Chunks and outcomes travel behind their lengths.
func withLua(t *testing.T, chunks []string) []string {
	const loop = `for length in io.lines() do
  local outcome = run(io.read(tonumber(length)))
  io.write(#outcome, "\n", outcome)
end`
	var input, problems bytes.Buffer
	for _, chunk := range chunks {
		fmt.Fprintf(&input, "%d\n%s", len(chunk), chunk)
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Duration(*scale)*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, testkit.Program(t, "lua5.1"), "-e", "local run = (function() "+driver+" end)() "+loop)
	cmd.Stdin, cmd.Stderr = &input, &problems
	raw, err := cmd.Output()
	require.NoError(t, err, problems.String())

	output, outcomes := bytes.NewBuffer(raw), make([]string, len(chunks))
	for i := range outcomes {
		var length int
		_, err := fmt.Fscanln(output, &length)
		require.NoError(t, err)
		outcomes[i] = string(output.Next(length))
	}
	return outcomes
}

func withRedis(t *testing.T, chunks []string) []string {
	client := testkit.Dial(t, testkit.StartRedis(t).Addr)
	script := "return (function() " + driver + " end)()(ARGV[1])"
	outcomes := make([]string, len(chunks))
	for i, chunk := range chunks {
		outcomes[i] = string(client.Do("EVAL", script, "0", chunk).Text)
	}
	return outcomes
}

func newState() *lua.State {
	s := lua.NewState()
	stdlib.Open(s)
	cjson.Open(s)
	cmsgpack.Open(s)
	structlib.Open(s)
	bitlib.Open(s)
	return s
}

// evaluate runs a chunk and returns its first result.
func evaluate(t *testing.T, s *lua.State, chunk string) (lua.Value, *lua.Error) {
	proto, err := lua.Compile(chunk, "=test")
	require.NoError(t, err)
	s.Push(lua.NewClosure(proto, s.Globals()).Value())
	if err := s.PCall(0, 1, lua.Nil); err != nil {
		return lua.Nil, err
	}
	return s.Pop(), nil
}

func withGyre(t *testing.T, chunks []string) []string {
	s := newState()
	run, err := evaluate(t, s, driver)
	require.Nil(t, err)
	outcomes := make([]string, len(chunks))
	for i, chunk := range chunks {
		s.Return(run, lua.String(chunk))
		require.Nil(t, s.PCall(1, 1, lua.Nil), chunk)
		outcomes[i] = s.Pop().Str()
	}
	return outcomes
}

// compare checks that chunks end here as they do in an oracle.
func compare(t *testing.T, reference oracle, chunks []string) {
	const maxReports = 10
	want, got := reference(t, chunks), withGyre(t, chunks)
	reports, succeeded := 0, 0
	for i, chunk := range chunks {
		if !assert.Equal(t, want[i], got[i], chunk) {
			reports++
			require.Less(t, reports, maxReports, "too many differences")
		}
		if strings.HasPrefix(want[i], "true") {
			succeeded++
		}
	}
	t.Logf("%d of %d chunks ran to their end", succeeded, len(chunks))
	assert.Greater(t, succeeded, len(chunks)/10, "too few chunks get past their first error")
}
