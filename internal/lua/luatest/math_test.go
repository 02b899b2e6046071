package luatest

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/lua"
	"gyre/internal/lua/stdlib"
)

// The signs are those of lua5.1 on x86-64, whatever machine runs the test.
func TestNewNaNsHaveTheSignsOfC(t *testing.T) {
	signs, err := evaluate(t, newState(), `return table.concat({(-8)^0.5, math.fmod(1, 0), math.log(-1),
  math.sin(1/0), math.cos(1/0), math.tan(1/0), math.log10(-1), math.acos(2)}, " ")`)
	require.Nil(t, err)
	assert.Equal(t, "-nan -nan -nan -nan -nan -nan nan nan", signs.Str())
}

func TestHostCanSeedRandom(t *testing.T) {
	s := lua.NewState()
	stdlib.Open(s).Seed(42)
	same, err := evaluate(t, s, `local x = math.random() math.randomseed(42) return x == math.random()`)
	require.Nil(t, err)
	assert.True(t, same.Truthy())
}
