package aof

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/resp"
)

// encoded returns commands, each given as words between spaces, in RESP.
func encoded(commands ...string) string {
	var text []byte
	for _, command := range commands {
		text = resp.AppendCommand(text, bytes.Split([]byte(command), []byte(" "))...)
	}
	return string(text)
}

type recorder []string

func (r *recorder) run(args [][]byte) error {
	if string(args[0]) == "BAD" {
		return errors.New("unknown command")
	}
	*r = append(*r, string(bytes.Join(args, []byte(" "))))
	return nil
}

func replayText(text string) (ran recorder, offset int, err error) {
	end, err := replay(iotest.HalfReader(strings.NewReader(text)), 0, int64(len(text)), ran.run)
	return ran, int(end), err
}

func TestEveryTornTailEndsAtTheLastWholeUnit(t *testing.T) {
	units := []struct {
		text string
		runs recorder
	}{
		{encoded("SET a \r\n*1\x00"), recorder{"SET a \r\n*1\x00"}},
		{"#TS:1700000000\r\n", nil},
		{encoded("multi", "INCR b") + "#TS:1\r\n" + encoded("SET c ", "exec"), recorder{"INCR b", "SET c "}},
		{encoded("MULTI", "EXEC"), nil},
		{encoded("DEL 0123456789"), recorder{"DEL 0123456789"}},
	}
	var whole string
	var want recorder
	for _, unit := range units {
		for cut := range len(unit.text) {
			for _, zeros := range []int{0, 1, 40, readSize + 1} {
				ran, offset, err := replayText(whole + unit.text[:cut] + strings.Repeat("\x00", zeros))
				require.Equal(t, want, ran)
				require.Equal(t, len(whole), offset)
				if cut+zeros == 0 {
					require.NoError(t, err)
				} else {
					require.ErrorIs(t, err, errTorn, "%q and %d zeros", unit.text[:cut], zeros)
				}
			}
		}
		whole, want = whole+unit.text, append(want, unit.runs...)
	}
}

func TestDamageIsNotATornTail(t *testing.T) {
	good := encoded("SET a 1")
	// A bar marks the place of the damage.
	for _, marked := range []string{
		"|SET a 1\r\n", "*|0\r\n", "*|-1\r\n", "*1|\n", "*1\r|x", "*1\r\n|:1\r\n", "*1\r\n$|\r\n", "*1\r\n$1\r\na|b\r\n",
		"*1\r\n$999999999999999999|9\r\n",
		"|\x00\x00" + good,
		"|" + strings.Repeat("\x00", 3*readSize) + "x",
		"|" + encoded("EXEC"),
		"|" + encoded("BAD"),
		encoded("MULTI", "INCR a") + "|" + encoded("MULTI"),
		encoded("MULTI") + "|" + encoded("BAD", "EXEC"),
	} {
		before, after, _ := strings.Cut(marked, "|")
		ran, offset, err := replayText(good + before + after)
		assert.Error(t, err, "%.40q", marked)
		assert.NotErrorIs(t, err, errTorn, "%.40q", marked)
		assert.Equal(t, len(good+before), offset, "%.40q", marked)
		assert.Equal(t, recorder{"SET a 1"}, ran)
	}
}

func TestHugeLengthsAreTornWithoutBeingAllocated(t *testing.T) {
	for _, text := range []string{"*999999999999999999\r\n$1\r\na\r\n", "*1\r\n$999999999999999999\r\nabc"} {
		_, offset, err := replayText(text)
		assert.ErrorIs(t, err, errTorn)
		assert.Zero(t, offset)
	}
}

func TestCommandsAndTransactionsOfAnySizeCrossTheBuffer(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	var want recorder
	for range 40 {
		var commands []string
		for range 1 + random.IntN(8) {
			commands = append(commands, "SET "+strings.Repeat([]string{"x", "y "}[random.IntN(2)], random.IntN(1<<random.IntN(20))))
		}
		want = append(want, commands...)
		if random.IntN(2) == 0 {
			text.WriteString(encoded("MULTI") + encoded(commands...) + encoded("EXEC"))
		} else {
			text.WriteString(encoded(commands...))
		}
	}
	require.Greater(t, text.Len(), 10*readSize)
	ran, _, err := replayText(text.String())
	require.NoError(t, err)
	assert.True(t, assert.ObjectsAreEqual(want, ran))
}

func TestReplayAllocatesNothingForACommand(t *testing.T) {
	text := strings.Repeat(encoded("SET key value", "MULTI", "INCR a", "EXEC"), 20_000)
	assert.Less(t, testing.AllocsPerRun(1, func() {
		_, _ = replay(strings.NewReader(text), 0, int64(len(text)), func([][]byte) error { return nil })
	}), 10.0)
}

func FuzzCommands(f *testing.F) {
	f.Add(encoded("SET a 1", "MULTI", "INCR a", "EXEC") + "#TS:1\r\n")
	f.Add(encoded("MULTI", "DEL a") + "*2\r\n$3\r\nDE\x00\x00")
	f.Fuzz(func(t *testing.T, text string) {
		ran, offset, err := replayText(text)
		require.LessOrEqual(t, offset, len(text))
		if err == nil || errors.Is(err, errTorn) {
			again, end, err := replayText(text[:offset])
			require.NoError(t, err, "what stays after a cut is whole")
			require.Equal(t, offset, end)
			require.Equal(t, ran, again)
		}
	})
}
