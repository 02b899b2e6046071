package stdlib

import (
	"math"

	"gyre/internal/lua"
	"gyre/internal/lua/cmath"
)

const radiansPerDegree = math.Pi / 180

func openMath(s *lua.State) *Random {
	lib, random := s.NewLibrary("math"), newRandom()
	s.Register(lib, "abs", unary(math.Abs))
	s.Register(lib, "acos", unary(math.Acos))
	s.Register(lib, "asin", unary(math.Asin))
	s.Register(lib, "atan", unary(math.Atan))
	s.Register(lib, "atan2", binary(math.Atan2))
	s.Register(lib, "ceil", unary(math.Ceil))
	s.Register(lib, "cos", unary(withNaNSign(math.Cos)))
	s.Register(lib, "cosh", unary(withNaNSign(math.Cosh)))
	s.Register(lib, "deg", unary(func(x float64) float64 { return x / radiansPerDegree }))
	s.Register(lib, "exp", unary(cmath.Exp))
	s.Register(lib, "floor", unary(math.Floor))
	s.Register(lib, "fmod", binary(math.Mod))
	s.Register(lib, "frexp", mathFrexp)
	s.Register(lib, "ldexp", mathLdexp)
	s.Register(lib, "log", unary(cmath.Log))
	s.Register(lib, "log10", unary(cmath.Log10))
	s.Register(lib, "max", extreme(func(x, best float64) bool { return x > best }))
	s.Register(lib, "min", extreme(func(x, best float64) bool { return x < best }))
	s.Register(lib, "modf", mathModf)
	s.Register(lib, "pow", binary(cmath.Pow))
	s.Register(lib, "rad", unary(func(x float64) float64 { return x * radiansPerDegree }))
	s.Register(lib, "random", random.draw)
	s.Register(lib, "randomseed", random.reseed)
	s.Register(lib, "sin", unary(withNaNSign(math.Sin)))
	s.Register(lib, "sinh", unary(math.Sinh))
	s.Register(lib, "sqrt", unary(math.Sqrt))
	s.Register(lib, "tan", unary(withNaNSign(math.Tan)))
	s.Register(lib, "tanh", unary(math.Tanh))
	s.RawSetString(lib, "mod", lib.GetString("fmod"))
	s.RawSetString(lib, "huge", lua.Number(math.Inf(1)))
	s.RawSetString(lib, "pi", lua.Number(math.Pi))
	return random
}

func withNaNSign(f func(float64) float64) func(float64) float64 {
	return func(x float64) float64 { return cmath.WithNaNSign(f(x), x, x) }
}

func unary(f func(float64) float64) lua.Native {
	return func(s *lua.State) int {
		s.PushNumber(f(s.CheckNumber(1)))
		return 1
	}
}

func binary(f func(x, y float64) float64) lua.Native {
	return func(s *lua.State) int {
		x, y := s.CheckNumber(1), s.CheckNumber(2)
		s.PushNumber(cmath.WithNaNSign(f(x, y), x, y))
		return 1
	}
}

func extreme(beats func(x, best float64) bool) lua.Native {
	return func(s *lua.State) int {
		best := s.CheckNumber(1)
		for n := 2; n <= s.Top(); n++ {
			if x := s.CheckNumber(n); beats(x, best) {
				best = x
			}
		}
		return s.Return(lua.Number(best))
	}
}

func mathFrexp(s *lua.State) int {
	fraction, exponent := math.Frexp(s.CheckNumber(1))
	return s.Return(lua.Number(fraction), lua.Int(exponent))
}

func mathLdexp(s *lua.State) int {
	return s.Return(lua.Number(math.Ldexp(s.CheckNumber(1), s.CheckInt(2))))
}

func mathModf(s *lua.State) int {
	whole, fraction := math.Modf(s.CheckNumber(1))
	if math.IsInf(whole, 0) {
		fraction = math.Copysign(0, whole)
	}
	return s.Return(lua.Number(whole), lua.Number(fraction))
}
