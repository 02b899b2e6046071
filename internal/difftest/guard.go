package difftest

import (
	"math"
	"math/big"
	"strings"
)

// A guard reports whether a request, which may be damaged, is safe to send.
type guard func(args []string) bool

// outside rejects a request whose argument at position is an integer from least to most.
func outside(position int, least, most int64) guard {
	return func(args []string) bool { return position >= len(args) || !isWithin(args[position], least, most) }
}

// optionOutside rejects a request in which an integer from least to most follows the option.
func optionOutside(option string, least, most int64) guard {
	return func(args []string) bool {
		for i, arg := range args[1:] {
			if strings.EqualFold(args[i], option) && isWithin(arg, least, most) {
				return false
			}
		}
		return true
	}
}

func allOf(guards ...guard) guard {
	return func(args []string) bool {
		for _, allows := range guards {
			if !allows(args) {
				return false
			}
		}
		return true
	}
}

// isWithin takes an integer too large for 64 bits as the nearest that fits,
// because some commands read their numbers as unsigned.
func isWithin(arg string, least, most int64) bool {
	n, ok := new(big.Int).SetString(arg, 10)
	if !ok {
		return false
	}

	switch {
	case n.IsInt64():
		return least <= n.Int64() && n.Int64() <= most
	case n.Sign() > 0:
		return most == math.MaxInt64
	default:
		return least == math.MinInt64
	}
}
