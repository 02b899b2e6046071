package info

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTurnsLeaveOutTheWaits(t *testing.T) {
	var turns Turns
	turns.Begin(100)
	turns.End(130)
	turns.Begin(1000)
	turns.TimeCPU = true // too late for this turn
	turns.End(1020)
	assert.EqualValues(t, 50, turns.Total)
	assert.EqualValues(t, 30, turns.Longest)
	assert.Zero(t, turns.LongestCPU)

	turns.Begin(2000)
	turns.Reset()
	turns.End(2010)
	assert.EqualValues(t, 10, turns.Total)
	assert.EqualValues(t, 10, turns.Longest)
}

func TestCPUTimeIsThatOfTheProcessAcrossThreads(t *testing.T) {
	start := threadTime{thread: 7, cpu: 100, process: 500}
	assert.EqualValues(t, 20, threadTime{thread: 7, cpu: 120}.since(start, 50))
	assert.EqualValues(t, 30, threadTime{thread: 8, cpu: 120, process: 530}.since(start, 50))
	assert.EqualValues(t, 50, threadTime{}.since(threadTime{}, 50))
}
