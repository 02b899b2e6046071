package main

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryScaleCaseRuns(t *testing.T) {
	_, _, s := startRedis(t)
	for _, c := range scaleCases() {
		for _, size := range []int{1, 30} {
			_, err := s.Do("FLUSHALL")
			require.NoError(t, err)
			costs, err := c.measure(t.Context(), s, size)
			require.NoError(t, err, "%s, %d", c.name, size)
			assert.True(t, costs[len(costs)-1].finished, c.name)
		}
	}
}

func TestAScaleCaseEndsAtAWrongReply(t *testing.T) {
	_, _, s := startRedis(t)
	_, err := s.Do("SADD", "big", "member:3")
	require.NoError(t, err)
	long := longCommand{steps: []string{"SADD big|member:#", "SREM big|member:#"}}
	costs, err := scaleCase{patience: dataPatience, run: long.run}.measure(t.Context(), s, 10)
	assert.EqualError(t, err, "SADD: the reply counts 9 items, not 10")
	assert.Empty(t, costs)
}

func TestAScaleCaseGivesUpOnAnEndlessStep(t *testing.T) {
	_, _, s := startRedis(t)
	run := func(tr *trial) {
		for _, script := range []string{"while true do end", "return 1"} {
			tr.step(script, func() error {
				_, err := s.Do("EVAL", script, "0")
				return err
			})
		}
	}
	costs, err := scaleCase{patience: time.Millisecond, run: run}.measure(t.Context(), s, 1)
	require.NoError(t, err)
	assert.Equal(t, []stepCost{{name: "while true do end", cpu: time.Millisecond}, {name: "return 1"}}, costs)
}

func TestScaleRatiosAreOfFullToTenth(t *testing.T) {
	tenth := stepCost{finished: true, cpu: 2 * time.Millisecond, peak: 1 << 20}
	assert.Equal(t, []string{"2.00", "200.00", "100.00x", "1.0", "10.0", "10.00x"},
		compareSizes(tenth, stepCost{finished: true, cpu: 200 * time.Millisecond, peak: 10 << 20}))
	assert.Equal(t, []string{"2.00", "over 300", "", "1.0", "", ""}, compareSizes(tenth, stepCost{cpu: 300 * time.Millisecond}))
	assert.Equal(t, []string{"2.00", "", "", "1.0", "", ""}, compareSizes(tenth, stepCost{}))
}
