package acl_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/acl"
	"gyre/internal/command"
	"gyre/internal/command/strcmd"
	"gyre/internal/config"
	"gyre/internal/logging"
	"gyre/internal/server/servertest"
)

func write(t *testing.T, path, content string) string {
	t.Helper()
	require.NoError(t, os.WriteFile(path, []byte(content), 0o640))
	return path
}

func aclFile(t *testing.T, content string) string {
	t.Helper()
	return write(t, filepath.Join(t.TempDir(), "users.acl"), content)
}

func TestLoadIsAllOrNothing(t *testing.T) {
	path := aclFile(t, "\uFEFF# caf\xe9\r\nUSER\tal  ON\t>pw +ping\r\n")
	s := servertest.Start(t, "--aclfile", path)
	admin, c := s.Dial(), s.Dial()
	c.Run("AUTH al pw")
	before := admin.Line("ACL LIST")

	write(t, path, "user default off\nuser bo +nothing\nbo\nuser cy <secret\nuser di (>secret\nuser default\nuser\u00a0ed\n")
	assert.Equal(t, "-ERR :3 should start with user keyword followed by the username. "+
		":7 has a no-break space, which does not separate words. "+
		":2: Error in applying operation '+nothing': Unknown command or category name in ACL. "+
		":4: The password you are trying to remove from the user does not exist (rule 1 of user 'cy'). "+
		":5: Unmatched parenthesis in selector definition. :6: Duplicate user 'default' found. "+
		"WARNING: ACL errors detected, no change to the previously active ACL rules was performed",
		strings.ReplaceAll(admin.Line("ACL LOAD"), path, ""))
	require.NoError(t, os.Remove(path))
	admin.Run("ACL LOAD => -ERR Error loading ACLs, opening file...\nACL LIST => " + before)
	c.Run("PING => +PONG")

	write(t, path, "user default on nopass +acl")
	admin.Run("ACL LOAD => +OK\nACL USERS => [\"default\"]\nPING => -NOPERM...")
	c.ExpectClosed()
}

func TestRequirepassHoldsUnlessTheFileHasADefaultUser(t *testing.T) {
	servertest.Start(t, "--aclfile", aclFile(t, "user al"), "--requirepass", "secret").Dial().Run(`
		PING => -NOAUTH...
		AUTH secret => +OK
	`)
}

func TestSaveKeepsTheModeTheLinkAndOddRules(t *testing.T) {
	path, link := aclFile(t, ""), filepath.Join(t.TempDir(), "link.acl")
	require.NoError(t, os.Chmod(path, 0o660))
	require.NoError(t, os.Symlink(path, link))
	s := servertest.Start(t, "--aclfile", link)
	c := s.Dial()
	c.Run(`ACL SETUSER "o'\xa0\xc2\x85" >pw %RW~* "~\"" "(~a) +get +select|0))" "(\"~it's\" &\xff)"` + "\nACL SAVE")
	before := c.Line("ACL LIST")
	s.Restart().Dial().Run("ACL LIST => " + before)
	saved, err := os.Lstat(path)
	require.NoError(t, err)
	assert.Equal(t, os.FileMode(0o660), saved.Mode())
	assert.Positive(t, saved.Size())
}

func TestAFailedSaveIsReported(t *testing.T) {
	path := aclFile(t, "")
	c := servertest.Start(t, "--aclfile", path).Dial()
	require.NoError(t, os.RemoveAll(filepath.Dir(path)))
	c.Run("ACL SAVE => -ERR There was an error trying to save the ACLs...")
}

func startManager(t *testing.T, conf string) (*acl.Manager, *command.Table, error) {
	t.Helper()
	cfg, err := config.Load([]string{"-"}, strings.NewReader(conf))
	require.NoError(t, err)
	m, table := acl.New(cfg, logging.New(t.Output()), noClients{}), command.NewTable(strcmd.Commands())
	return m, table, m.Start(table)
}

type noClients struct{}

func (noClients) UserRemoved(*acl.User) {}
func (noClients) UserChanged(*acl.User) {}

func TestDirectivesReadBack(t *testing.T) {
	want := []string{
		`user default off sanitize-payload resetchannels -@all +get`,
		`user "o'\xff" on sanitize-payload #` + hashOfPW + ` "~\"" resetchannels -@all "(\"~a)\"" resetchannels -@all +set)`,
	}
	for _, conf := range []string{`user "o'\xff" on >pw '~"' "(~a) +set)"` + "\nuser default +get", strings.Join(want, "\n")} {
		m, _, err := startManager(t, conf)
		require.NoError(t, err)
		assert.Equal(t, want, m.Directives())
	}
}

func TestBadDirectivesStopTheStart(t *testing.T) {
	for conf, want := range map[string]string{
		"user al\nuser al":      "standard input:2: user: Duplicate user 'al' found",
		"user al on secret":     "standard input:1: user: Syntax error (rule 2 of user 'al')",
		`user "a b"`:            "standard input:1: user: Usernames can't contain spaces or null characters",
		"user al\naclfile file": "standard input:1: user: users are declared both here and in an aclfile: choose one",
	} {
		_, _, err := startManager(t, conf)
		assert.EqualError(t, err, want)
	}
}

func TestACheckAllocatesNothing(t *testing.T) {
	long := strings.Repeat("k", 100)
	m, table, err := startManager(t, "user al +@string ~other ~"+long+"*")
	require.NoError(t, err)
	args := [][]byte{[]byte("set"), []byte(long), []byte("v")}
	assert.False(t, m.Default().Restricted())
	assert.True(t, m.User("al").Restricted())
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		if !m.User("al").Allows(table.Find(args), args) {
			t.Error("refused")
		}
	}))
}
