package server_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
)

func TestTrafficDoesNotPutOffOverdueKeys(t *testing.T) {
	s := servertest.Start(t)
	c := s.Dial()
	c.Run("DEBUG SET-ACTIVE-EXPIRE 0 => +OK\nSET k v EX 10 => +OK")
	s.Advance(time.Minute)
	c.Run("DEBUG SET-ACTIVE-EXPIRE 1 => +OK")
	// A pause between the requests would let even a postponed timer fire.
	for start := time.Now(); c.Do("DBSIZE").Int > 0; {
		require.Less(t, time.Since(start), 3*time.Second, "the key is still there")
	}
}
