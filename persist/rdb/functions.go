package rdb

import (
	"bytes"
	"errors"
)

// ErrNotFunction is RestoreFunctions' verdict on a payload that holds something else.
var ErrNotFunction = errors.New("the payload is not of function libraries")

func (e *encoder) functions(libraries [][]byte) {
	for _, code := range libraries {
		e.byte(opFunction)
		e.string(code)
	}
}

// DumpFunctions returns the payload of FUNCTION DUMP for the source of each library.
func DumpFunctions(libraries [][]byte, compress bool) []byte {
	var e encoder
	e.functions(libraries)
	return e.payload(compress)
}

// RestoreFunctions verifies a payload of FUNCTION DUMP and returns the source of each library.
func RestoreFunctions(payload []byte) (libraries [][]byte, err error) {
	in, err := openPayload(payload, RestoreOptions{})
	if err != nil {
		return nil, err
	}
	err = attempt(func() {
		for in.at < len(in.buf) {
			if in.byte() != opFunction {
				failOn(ErrNotFunction)
			}
			libraries = append(libraries, bytes.Clone(in.string()))
			in.release()
		}
	})
	return libraries, err
}
