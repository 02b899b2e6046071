package rdb

import (
	"errors"
	"fmt"

	"gyre/keyspace"
)

// LoadError says where and why a file could not be loaded.
type LoadError struct {
	// Offset is where the item that could not be read begins.
	Offset int64
	// Key is the item's key, or nil if that is not known.
	Key []byte
	// Err is the cause. It is the reader's own error if that failed,
	// io.ErrUnexpectedEOF if the file ends early, and keyspace.ErrNoMemory if
	// the data does not fit. For data that may well be sound but that Gyre
	// cannot hold, it matches errors.ErrUnsupported.
	Err error
}

func (e *LoadError) Error() string {
	if e.Key == nil {
		return fmt.Sprintf("at offset %d: %v", e.Offset, e.Err)
	}
	return fmt.Sprintf("at offset %d, in key %.100q: %v", e.Offset, e.Key, e.Err)
}

func (e *LoadError) Unwrap() error { return e.Err }

type unsupportedError string

func (e unsupportedError) Error() string { return string(e) }

func (unsupportedError) Is(target error) bool { return target == errors.ErrUnsupported }

// Any byte of the input can be wrong, and any allocation can fail, which the
// keyspace reports by a panic. So decoding gives up in the same way: it panics
// with a fault, and attempt turns both into errors.
type fault struct{ error }

func attempt(decode func()) (err error) {
	defer func() {
		cause := recover()
		if f, ok := cause.(fault); ok {
			err = f.error
		} else if cause == keyspace.ErrNoMemory { //nolint:errorlint // A panic value, never wrapped.
			err = keyspace.ErrNoMemory
		} else if cause != nil {
			panic(cause)
		}
	}()
	decode()
	return nil
}

func failOn(err error) {
	if err != nil {
		panic(fault{err})
	}
}

func damage(format string, args ...any) fault { return fault{fmt.Errorf(format, args...)} }

func unsupported(format string, args ...any) fault {
	return fault{unsupportedError(fmt.Sprintf(format, args...))}
}
