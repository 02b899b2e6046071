package pause_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"gyre/internal/server/servertest"
)

func TestAWritePauseHoldsOnlyWrites(t *testing.T) {
	s := servertest.StartFrozen(t)
	c, writer, transaction := s.Dial(), s.Dial(), s.Dial()
	transaction.Run("MULTI\nINCR n")
	c.Run("SET due v PX 5\nCLIENT PAUSE 100000 WRITE")
	writer.Write("GET n\r\nINCR n\r\nGET due\r\n")
	writer.Run("=> nil")
	c.AwaitInfo("blocked_clients", "1")
	transaction.Send("EXEC")
	c.AwaitInfo("blocked_clients", "2")

	s.Advance(time.Second)
	c.Run(`
		GET n   => nil
		GET due => nil
		DBSIZE  => 1
		CLIENT UNPAUSE`)
	writer.Run("=> 1\n=> nil")
	transaction.Run("=> [2]")
	c.Run("DBSIZE => 1")
}

func TestAPauseEndsByItselfAndIsNeverShortened(t *testing.T) {
	c, began := servertest.Start(t).Dial(), time.Now()
	c.Run(`
		CLIENT PAUSE 1 READ => -ERR CLIENT PAUSE mode must be WRITE or ALL
		CLIENT PAUSE -1     => -ERR timeout is negative
		CLIENT PAUSE 50 WRITE
		CLIENT PAUSE 1 ALL
		PING => +PONG`)
	assert.GreaterOrEqual(t, time.Since(began), 50*time.Millisecond)
}
