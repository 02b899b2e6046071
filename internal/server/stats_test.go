package server_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

func TestReadsAndWritesAreThoseOfTheSockets(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		c := start().Dial()
		// On a busy machine a pipeline can outlast its share of a turn, and so take more writes.
		testkit.Await(t, "one write for RESETSTAT's reply and one for the pipeline's", func() bool {
			c.Run("CONFIG RESETSTAT")
			c.Write("PING\r\nPING\r\nPING\r\n")
			c.Run("=> +PONG\n=> +PONG\n=> +PONG")
			return c.Info("total_writes_processed") == "2"
		})

		// The request behind a pause is offered twice, and read once.
		c.Run("CONFIG RESETSTAT\nCLIENT PAUSE 20\nPING")
		assert.Equal(t, "3", c.Info("total_reads_processed"), "CLIENT PAUSE, PING and INFO")
	})
}
