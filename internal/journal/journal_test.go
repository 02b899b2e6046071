package journal

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func take(j *Journal) (words string) {
	j.Deliver(func(stream []byte, _ Audience, _ int64) {
		words = strings.Join(strings.Fields(regexp.MustCompile(`[*$]\d+`).ReplaceAllString(string(stream), "")), " ")
	})
	return words
}

func TestAUnitOfSeveralEffectsIsATransaction(t *testing.T) {
	var j Journal
	j.Append(0, "DEL", []byte("unread"))
	require.False(t, j.Commit())

	j.SetOn(true)
	j.Append(0, "DEL", []byte("a"))
	require.True(t, j.Commit())
	j.Append(0, "DEL", []byte("b"))
	require.Equal(t, "SELECT 0 DEL a", take(&j), "an open unit stays behind")
	j.AppendRequest(3, [][]byte{[]byte("incr"), []byte("c")})
	j.Commit()
	require.Equal(t, "MULTI DEL b SELECT 3 incr c EXEC", take(&j))

	j.Reselect()
	j.Append(3, "DEL", []byte("d"))
	j.Append(3, "DEL", []byte("e"))
	j.CommitLoose()
	require.Equal(t, "SELECT 3 DEL d DEL e", take(&j))
}

func TestEffectsReachOnlyTheirAudience(t *testing.T) {
	var j Journal
	j.SetOn(true)
	j.SetAudience(ToReplicas)
	j.Append(1, "PUBLISH")
	j.SetAudience(ToAll)
	j.Append(1, "SET")
	j.Commit()
	j.SetAudience(ToAOF)
	j.Append(1, "INCR")

	heard := map[Audience]string{}
	deliver := func() {
		j.Deliver(func(stream []byte, audience Audience, end int64) {
			require.LessOrEqual(t, end, j.Offset())
			for _, reader := range []Audience{ToAOF, ToReplicas} {
				if audience&reader != 0 {
					heard[reader] += strings.Join(regexp.MustCompile(`[A-Z]+ ?`).FindAllString(string(stream), -1), " ") + " "
				}
			}
		})
	}
	deliver() // with a unit open
	j.Commit()
	j.Append(1, "HALF")
	j.Abort()
	j.Commit()
	deliver()
	require.Equal(t, map[Audience]string{ToAOF: "MULTI SELECT SET EXEC INCR ", ToReplicas: "MULTI SELECT PUBLISH SET EXEC "}, heard)
}
