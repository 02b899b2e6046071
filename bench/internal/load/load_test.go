package load

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func crlf(s string) []byte { return []byte(strings.ReplaceAll(s, " ", "\r\n")) }

func TestReplyEndsAtItsLastByteHoweverItIsCut(t *testing.T) {
	for reply, nulls := range map[string]int{
		"+OK ": 0, ":-1 ": 0, "$0  ": 0, "$5 -x + ": 0, "$-1 ": 1, "*-1 ": 1, "_ ": 1, "*0 ": 0,
		"*3 $-1 *2 :1 *0 $1 a ": 0, "%1 +k ~2 ,1.5 #t ": 0, "=5 txt:a ": 0, "|1 +k :1 (12 ": 0,
		">2 +news $1 a +OK ": 0,
	} {
		wire := crlf(reply)
		for size := 1; size <= len(wire); size++ {
			var counter replyCounter
			var got []int
			for piece := range slices.Chunk(wire, size) {
				n, err := counter.feed(piece)
				require.NoError(t, err, reply)
				got = append(got, n)
			}
			require.Equal(t, append(make([]int, len(got)-1), 1), got, "%q in pieces of %d", reply, size)
			require.Equal(t, nulls, counter.nulls, reply)
		}
	}
}

func TestBadRepliesFail(t *testing.T) {
	for reply, want := range map[string]string{
		"+OK -OOM ": `error reply "-OOM"`, "*1 -ERR ": "error reply", "!1 x ": "error reply",
		"$x ": "malformed", "?1 ": "malformed", " ": "malformed",
	} {
		_, err := new(replyCounter).feed(crlf(reply))
		assert.ErrorContains(t, err, want, reply)
	}
}

func TestSequentialBatchesUseEachNumberOnce(t *testing.T) {
	b := newBatcher(Spec{Command: []string{"k" + Number}, Pipeline: 2, First: 98, Count: 3, Sequential: true})
	for _, want := range []string{"*1 $13 k000000000098 *1 $13 k000000000099 ", "*1 $13 k000000000100 ", ""} {
		batch, requests := b.next()
		assert.Equal(t, string(crlf(want)), string(batch))
		assert.Equal(t, strings.Count(want, "*"), requests)
	}
}

func TestRandomBatchesCoverTheirRange(t *testing.T) {
	batch, _ := newBatcher(Spec{Command: []string{Number, Number}, Pipeline: 500, First: 9, Count: 2}).next()
	words := slices.Compact(slices.Sorted(strings.FieldsSeq(string(batch))))
	assert.Equal(t, []string{"$12", "*2", "000000000009", "000000000010"}, words)
}

func TestQuantilesAreWithinOnePercent(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var h Histogram
	all := make([]time.Duration, 1024)
	for i := range all {
		all[i] = time.Duration(random.Int64N(1 << random.IntN(45)))
		h.Record(all[i])
	}
	slices.Sort(all)
	for i, want := range all {
		got := h.Quantile(float64(i+1) / float64(len(all)))
		require.GreaterOrEqual(t, got, want)
		require.LessOrEqual(t, got, want+want/100)
	}
	assert.Equal(t, all[len(all)-1], h.Max())
}

func TestNoiseTakesNoNumberFromASequentialLoad(t *testing.T) {
	b := newBatcher(Spec{Command: []string{"z", Noise, Number}, Inline: true, Pipeline: 50, First: 10, Count: 40, Sequential: true})
	batch, requests := b.next()
	require.Equal(t, 40, requests)
	var noise []int
	for line := range strings.Lines(string(batch)) {
		var random, number int
		_, err := fmt.Sscanf(line, "z %d %d\r\n", &random, &number)
		require.NoError(t, err, line)
		assert.Equal(t, 10+len(noise), number)
		assert.True(t, 10 <= random && random < 50, line)
		noise = append(noise, random)
	}
	assert.Len(t, noise, 40)
	assert.False(t, slices.IsSorted(noise))
}
