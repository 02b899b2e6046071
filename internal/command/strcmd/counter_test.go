package strcmd_test

import (
	"testing"

	"gyre/internal/server/servertest"
)

func TestCounters(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		INCR n => 1
		EXPIRE n 100
		INCRBY n 10 => 11
		DECR n => 10
		DECRBY n 15 => -5
		INCRBY n 0 => -5
		TTL n => 100
		INCRBY n 1.5 => -ERR value is not an integer or out of range
		DECRBY n +1 => -ERR value is not an integer or out of range
		DECRBY n -9223372036854775808 => -ERR decrement would overflow
		MSET top 9223372036854775807 bottom -9223372036854775808 padded 01 empty ""
		INCR top => -ERR increment or decrement would overflow
		DECR bottom => -ERR increment or decrement would overflow
		INCR padded => -ERR value is not an integer or out of range
		INCR empty => -ERR value is not an integer or out of range
		GET top => "9223372036854775807"
	`)
}

func TestIncrByFloat(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		INCRBYFLOAT f 0.1 => "0.1"
		EXPIRE f 100
		INCRBYFLOAT f 0.2 => "0.3"
		INCRBYFLOAT f -0.3 => "0"
		INCRBYFLOAT f 5e3 => "5000"
		TTL f => 100
		INCRBYFLOAT f x => -ERR value is not a valid float
		INCRBYFLOAT f nan => -ERR value is not a valid float
		INCRBYFLOAT f inf => -ERR increment would produce NaN or Infinity
		INCR f => 5001
		SET s " 1"
		INCRBYFLOAT s 1 => -ERR value is not a valid float
	`)
}
