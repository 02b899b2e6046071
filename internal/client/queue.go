package client

import (
	"iter"

	"gyre/internal/command"
)

// Queue holds the commands of an open transaction. The zero value is empty.
type Queue struct {
	// Flags are those of any queued command, and Lacks those that any lacks.
	Flags, Lacks command.Flag

	requests []queued
	sizes    []int // of all arguments, in order
	data     []byte
}

type queued struct {
	spec *command.Spec
	argc int
}

// Add copies a request into the queue.
func (q *Queue) Add(spec *command.Spec, args [][]byte) {
	flags := spec.FlagsFor(args)
	q.Flags |= flags
	q.Lacks |= ^flags
	q.requests = append(q.requests, queued{spec, len(args)})
	for _, arg := range args {
		q.sizes = append(q.sizes, len(arg))
		q.data = append(q.data, arg...)
	}
}

// Len returns the number of requests.
func (q *Queue) Len() int { return len(q.requests) }

// Size returns about how many bytes the requests take.
func (q *Queue) Size() int { return len(q.data) + 8*len(q.sizes) + 16*len(q.requests) }

// memory is Size with the room that is not yet used.
func (q *Queue) memory() int { return cap(q.data) + 8*cap(q.sizes) + 16*cap(q.requests) }

// All yields the requests. Each slice of arguments is valid until the next.
func (q *Queue) All() iter.Seq2[*command.Spec, [][]byte] {
	return func(yield func(*command.Spec, [][]byte) bool) {
		var args [][]byte
		sizes, data := q.sizes, q.data
		for _, r := range q.requests {
			args = args[:0]
			for _, n := range sizes[:r.argc] {
				args, data = append(args, data[:n:n]), data[n:]
			}
			if sizes = sizes[r.argc:]; !yield(r.spec, args) {
				return
			}
		}
	}
}
