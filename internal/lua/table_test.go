package lua_test

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/internal/lua"
)

func randomKey(random *rand.Rand) lua.Value {
	switch n := random.IntN(60); random.IntN(8) {
	case 0:
		return lua.String("k" + strconv.Itoa(n))
	case 1:
		return lua.String(strings.Repeat("long", n))
	case 2:
		return lua.Number(float64(n)/2 - 10)
	case 3:
		return lua.Bool(n%2 == 0)
	default:
		return lua.Int(n)
	}
}

func TestTableAgreesWithAMap(t *testing.T) {
	for seed := range uint64(20) {
		random, s := rand.New(rand.NewPCG(seed, 0)), lua.NewState()
		table, model := s.NewTable(random.IntN(8), random.IntN(8)), map[string]lua.Value{}
		for step := range 500 {
			key, value := randomKey(random), lua.Int(step)
			if model[key.String()] = value; random.IntN(3) == 0 {
				value = lua.Nil
				delete(model, key.String())
			}
			s.RawSet(table, key, value)

			seen := 0
			for k, v := s.Next(table, lua.Nil); !k.IsNil(); k, v = s.Next(table, k) {
				require.True(t, lua.RawEqual(v, model[k.String()]) && lua.RawEqual(v, table.Get(k)), "seed %d, key %s", seed, k)
				seen++
			}
			require.Len(t, model, seen)
			n := table.Len()
			require.True(t, table.GetInt(n+1).IsNil() && (n == 0 || !table.GetInt(n).IsNil()), "seed %d, border %d", seed, n)
		}
	}
}
