package stdlib

import (
	"math"

	"gyre/internal/lua"
)

// Random is the generator behind math.random. It is POSIX's rand48, as in Redis,
// so a seed gives the same numbers on both.
type Random struct{ state uint64 }

// newRandom returns a generator in the state that rand48 has before it is seeded.
func newRandom() *Random { return &Random{state: 0x1234abcd330e} }

// Seed does what math.randomseed does.
func (r *Random) Seed(seed int32) { r.state = uint64(uint32(seed))<<16 | 0x330e }

// fraction returns the next number, from 0 up to but not including 1.
func (r *Random) fraction() float64 {
	r.state = (r.state*0x5deece66d + 0xb) & (1<<48 - 1)
	return float64((r.state>>17)%math.MaxInt32) / math.MaxInt32
}

func (r *Random) draw(s *lua.State) int {
	x := r.fraction() // drawn even if the arguments are wrong
	low, args := 1, s.Top()
	switch {
	case args == 0:
		return s.Return(lua.Number(x))
	case args == 2:
		low = s.CheckInt(1)
	case args > 2:
		s.Errorf("wrong number of arguments")
	}
	high := s.CheckInt(args)
	s.ArgCheck(low <= high, args, "interval is empty")
	return s.Return(lua.Number(math.Floor(x*float64(high-low+1)) + float64(low)))
}

func (r *Random) reseed(s *lua.State) int {
	r.Seed(int32(s.CheckInt(1)))
	return 0
}
