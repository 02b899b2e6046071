package server_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/server/servertest"
)

func TestReadsAndWritesAreThoseOfTheSockets(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		c := start().Dial()
		c.Run("CONFIG RESETSTAT")
		c.Write("PING\r\nPING\r\nPING\r\n")
		c.Run("=> +PONG\n=> +PONG\n=> +PONG")
		assert.Equal(t, "2", c.Info("total_writes_processed"), "RESETSTAT's reply and the pipeline's")

		// The request behind a pause is offered twice, and read once.
		c.Run("CONFIG RESETSTAT\nCLIENT PAUSE 20\nPING")
		assert.Equal(t, "3", c.Info("total_reads_processed"), "CLIENT PAUSE, PING and INFO")
	})
}
