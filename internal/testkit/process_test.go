package testkit

import (
	"fmt"
	"path/filepath"
	"runtime"
	"strconv"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
)

// recorder notes a failure or a skip instead of passing it to the real test.
type recorder struct {
	testing.TB
	text string
}

func (r *recorder) Errorf(format string, args ...any) {
	r.text = "failed: " + fmt.Sprintf(format, args...)
}
func (r *recorder) FailNow() { runtime.Goexit() }
func (r *recorder) Skipf(format string, args ...any) {
	r.text = "skipped: " + fmt.Sprintf(format, args...)
	runtime.Goexit()
}

func outcome(t *testing.T, test func(testing.TB)) string {
	r, done := &recorder{TB: t}, make(chan struct{})
	go func() {
		defer close(done)
		test(r)
	}()
	<-done
	return r.text
}

func TestMissingProgramSkipsExceptUnderCI(t *testing.T) {
	find := func(t testing.TB) { Program(t, "gyre-no-such-program") }
	t.Setenv("CI", "")
	assert.Regexp(t, "^skipped: .*gyre-no-such-program", outcome(t, find))
	t.Setenv("CI", "true")
	assert.Regexp(t, "^failed: ", outcome(t, find))
}

func TestClientTalksToRedis(t *testing.T) {
	socket := filepath.Join(t.TempDir(), "s")
	server := StartRedis(t, "--unixsocket", socket, "--requirepass", "secret")
	c := Dial(t, socket)
	c.Run(`
		PING => -NOAUTH...
		# RESP3 from here on.
		HELLO 3 AUTH default secret
		HSET h a 1 b "x y" => 2
		HGETALL h =>~ {"b" "x y" "a" "1"}
		SUBSCRIBE x y => >["subscribe" "x" 1]
		              => >["subscribe" "y" 2]`)
	assert.Equal(t, strconv.Itoa(server.Port), c.Info("tcp_port"))
	assert.Empty(t, c.Info("tcp"))
	c.Write("QUIT\r\n")
	assert.Equal(t, "+OK", Format(c.Read()))
	c.ExpectClosed()
}

func TestFailuresAreReported(t *testing.T) {
	server := StartRedis(t)
	assert.Regexp(t, `(?s)line 2: ECHO a => "b".*got: "a"`, outcome(t, func(t testing.TB) {
		Dial(t, server.Addr).Run("PING\nECHO a => \"b\"")
	}))
	assert.Contains(t, outcome(t, func(t testing.TB) {
		c := Dial(t, server.Addr)
		c.Send("PING")
		c.ExpectClosed()
	}), "PONG")
	assert.Contains(t, outcome(t, func(t testing.TB) { StartRedis(t, "--no-such-setting", "1") }), "Bad directive")
}

func TestServerRestartsInPlace(t *testing.T) {
	first := StartRedis(t)
	Dial(t, first.Addr).Run("SET k v\nSAVE")
	first.Kill()
	assert.Equal(t, -1, first.Wait())

	second := StartRedis(t, "--dir", first.Dir, "--port", strconv.Itoa(first.Port))
	assert.Equal(t, `"v"`, Dial(t, first.Addr).Line("GET k"))
	second.Signal(syscall.SIGTERM)
	assert.Zero(t, second.Wait())
	assert.Contains(t, second.Log(), "SIGTERM")
}
