package journal

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func take(j *Journal) (words string) {
	j.Take(func(stream []byte) {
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
