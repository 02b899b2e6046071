package stdlib

import (
	"time"

	"gyre/internal/lua"
)

// Open puts all the standard libraries into the globals of s. It returns the generator
// behind math.random, which the host may seed.
func Open(s *lua.State) *Random {
	openBase(s)
	openCoroutine(s)
	openTable(s)
	openString(s)
	openOS(s)
	return openMath(s)
}

// openOS adds os.clock, which scripts use to time their own work. It counts the seconds
// since the library was opened: the CPU time of the process would include other threads.
func openOS(s *lua.State) {
	start := time.Now()
	s.Register(s.NewLibrary("os"), "clock", func(s *lua.State) int {
		return s.Return(lua.Number(float64(time.Since(start).Microseconds()) / 1e6))
	})
}
