package server_test

import (
	"testing"
	"time"

	"gyre/internal/server/servertest"
)

func TestTransactionRunsOnlyAtExec(t *testing.T) {
	s := servertest.Start(t)
	c, other := s.Dial(), s.Dial()
	c.Run(`
		EXEC     => -ERR EXEC without MULTI
		DISCARD  => -ERR DISCARD without MULTI
		MULTI    => +OK
		MULTI    => -ERR MULTI calls can not be nested
		WATCH k  => -ERR WATCH inside MULTI is not allowed
		SET k a  => +QUEUED
		INCR k   => +QUEUED
		SELECT 1 => +QUEUED
		GET k    => +QUEUED`)
	other.Run("GET k => nil")
	c.Run(`
		EXEC     => [+OK -ERR value is not an integer or out of range +OK nil]
		MULTI
		SET k b
		DISCARD  => +OK
		GET k    => nil
		MULTI
		EXEC     => []`)
	other.Run(`GET k => "a"`)
}

func TestRefusedCommandAbortsTransaction(t *testing.T) {
	c := servertest.Start(t).Dial()
	for _, refused := range []string{
		"NOPE => -ERR unknown command...",
		"GET => -ERR wrong number of arguments...",
		"CONFIG NOPE => -ERR unknown subcommand...",
		"SHUTDOWN => -ERR Command not allowed inside a transaction",
	} {
		c.Run("MULTI\nSET k 1\n" + refused + `
			PING     => +QUEUED
			EXEC     => -EXECABORT Transaction discarded because of previous errors.
			EXISTS k => 0`)
	}
	c.Run(`
		MULTI
		EXEC now => -EXECABORT Transaction discarded because of: wrong number of arguments for 'exec' command
		EXEC     => -ERR EXEC without MULTI`)
}

func TestWatchSeesChangesAndNothingElse(t *testing.T) {
	const aborted, committed = "nil[]", "[]"
	s := servertest.Start(t)
	c, other := s.Dial(), s.Dial()
	for change, want := range map[string]string{
		"SET k 1": aborted, "INCR k": aborted, "DEL k": aborted, "EXPIRE k 100": aborted, "MOVE k 1": aborted,
		"RENAME k x": aborted, "RENAME j k": aborted, "COPY j absent": aborted, "SET absent 1\nDEL absent": aborted,
		"FLUSHDB": aborted, "FLUSHALL ASYNC": aborted, "SWAPDB 0 1": aborted,

		"GET k": committed, "SET j 2": committed, "SETNX k 2": committed, "PERSIST k": committed, "DEL absent": committed,
		"SELECT 1\nSET k 2\nFLUSHDB": committed, "SWAPDB 1 2": committed,
	} {
		t.Log(change)
		other.Run("SELECT 0\nFLUSHALL\nMSET k 1 j 1")
		c.Run("WATCH k absent")
		other.Run(change)
		c.Run("MULTI\nEXEC => " + want)
	}
}

func TestWatchEnds(t *testing.T) {
	c := servertest.Start(t).Dial()
	for _, end := range []string{"UNWATCH", "MULTI\nDISCARD", "MULTI\nEXEC", "RESET"} {
		c.Run("WATCH k\n" + end + "\nSET k 1\nMULTI\nEXEC => []")
	}
}

func TestWatchSeesExpiry(t *testing.T) {
	s := servertest.Start(t)
	c := s.Dial()
	c.Run("SET k 1 EX 100\nSET unwatched 1 EX 100\nWATCH k")
	s.Advance(101 * time.Second)
	c.Run(`
		MULTI
		EXEC => nil[]
		# A key that was already due does not change by being removed.
		WATCH unwatched
		GET unwatched => nil
		MULTI
		EXEC => []`)
}

func TestDisconnectDiscardsTransaction(t *testing.T) {
	s := servertest.Start(t)
	c, other := s.Dial(), s.Dial()
	c.Run("WATCH k\nMULTI\nSET k 1")
	c.Close()
	awaitInfo(t, other, "connected_clients", "1")
	other.Run("INCR k => 1")
}

func TestAWatchedKeyThatWasGoneAlreadyChangesNothingByGoing(t *testing.T) {
	for change, want := range map[string]string{
		"SWAPDB 0 1":             "[+PONG]",
		"SWAPDB 0 1\nGET k":      "[+PONG]",
		"SWAPDB 0 1\nFLUSHALL":   "[+PONG]",
		"SWAPDB 0 1\nSET k live": "nil",
	} {
		s := servertest.StartFrozen(t)
		c := s.Dial()
		c.Run("DEBUG SET-ACTIVE-EXPIRE 0\nSET k v PX 1\nSELECT 1")
		s.Advance(time.Second)
		c.Run("WATCH k\n" + change + "\nMULTI\nPING\nEXEC => " + want + "...")
	}
}
