package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// A terminal is the user's end of a pseudo-terminal.
type terminal struct {
	t      *testing.T
	user   *os.File
	device *os.File
	unread string
}

func openTerminal(t *testing.T) *terminal {
	fd, err := unix.Open("/dev/ptmx", unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	require.NoError(t, err)
	user := os.NewFile(uintptr(fd), "terminal")
	t.Cleanup(func() { user.Close() })
	require.NoError(t, user.SetDeadline(time.Now().Add(20*time.Second)))
	require.NoError(t, unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0))
	require.NoError(t, unix.IoctlSetWinsize(fd, unix.TIOCSWINSZ, &unix.Winsize{Row: 24, Col: 100}))
	number, err := unix.IoctlGetInt(fd, unix.TIOCGPTN)
	require.NoError(t, err)
	device, err := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	require.NoError(t, err)
	t.Cleanup(func() { device.Close() })
	return &terminal{t: t, user: user, device: device}
}

// press types keys, and waits for each of the texts in turn.
func (term *terminal) press(keys string, texts ...string) {
	term.t.Helper()
	_, err := term.user.WriteString(keys)
	require.NoError(term.t, err)
	buf := make([]byte, 4096)
	for _, text := range texts {
		for !strings.Contains(term.unread, text) {
			n, err := term.user.Read(buf)
			require.NoError(term.t, err, "waiting for %q in %q", text, term.unread)
			term.unread += string(buf[:n])
		}
		_, term.unread, _ = strings.Cut(term.unread, text)
	}
}

func TestPrompt(t *testing.T) {
	c, server := startGyre(t, "--requirepass", "hunter2")
	admin := server.Dial()
	admin.Run("AUTH hunter2")
	history := filepath.Join(t.TempDir(), "history")
	require.NoError(t, os.WriteFile(history, []byte("echo earlier\n"), 0o644))
	c.env = []string{"TERM=xterm", "REDISCLI_HISTFILE=" + history}

	term, cmd := openTerminal(t), c.command()
	cmd.Stdin, cmd.Stdout, cmd.Stderr = term.device, term.device, term.device
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	require.NoError(t, cmd.Start())

	const up, ctrlC = "\x1b[A", "\x03"
	inTwo := server.Addr + "[2]> "
	term.press("", server.Addr+"> ")
	term.press("auth hunter2\r", "OK", "> ")
	term.press(up+"\r", `"earlier"`, "> ")
	term.press("auht hunter2\r", "(error) ERR unknown command", "> ")
	term.press("SEL\t 2\r", "OK", inTwo)
	term.press("multi\r", "OK", "[2](TX)> ")
	term.press("select 5\r", "QUEUED", "[5](TX)> ")
	term.press("discard\r", "OK", inTwo)

	term.press("subscribe news\r", "Reading messages...")
	admin.Run("PUBLISH news hi => 1")
	term.press("", `3) "hi"`, "Reading messages...")
	term.press("ping\r", "(subscribed mode)> ", `1) "pong"`, "Reading messages...")
	term.press(ctrlC, inTwo)
	term.press("blpop l 0\r")
	admin.AwaitInfo("blocked_clients", "1")
	term.press(ctrlC)
	admin.AwaitInfo("blocked_clients", "0")
	term.press("echo back\r", `"back"`, inTwo)

	admin.Run("CLIENT KILL TYPE normal")
	term.press("ping\r", "Error: ", "not connected> ")
	term.press("dbsize\r", "(integer) 0", inTwo)

	require.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
	require.EqualError(t, cmd.Wait(), "exit status 143")
	mode, err := unix.IoctlGetTermios(int(term.device.Fd()), unix.TCGETS)
	require.NoError(t, err)
	assert.NotZero(t, mode.Lflag&unix.ECHO, "the terminal echoes again")

	saved, err := os.ReadFile(history)
	require.NoError(t, err)
	assert.Equal(t, "echo earlier\necho earlier\nSELECT 2\nmulti\nselect 5\ndiscard\nsubscribe news\nping\nblpop l 0\necho back\ndbsize\n", string(saved))
	info, err := os.Stat(history)
	require.NoError(t, err)
	assert.Equal(t, os.FileMode(0o600), info.Mode())
}
