package lua

import "unsafe"

// Coroutine is a Lua thread.
type Coroutine struct {
	// saved is its own thread while it is suspended, and its resumer's while it is active.
	saved   thread
	resumer *Coroutine
	status  Status
	nesting int // of the State, just inside Resume
}

// Status is what coroutine.status returns.
type Status string

const (
	suspended Status = "suspended"
	running   Status = "running"
	normal    Status = "normal"
	dead      Status = "dead"
)

// Value returns co as a Value.
func (co *Coroutine) Value() Value { return Value{unsafe.Pointer(co), wordThread} }

// Status returns the status of co.
func (co *Coroutine) Status() Status { return co.status }

// NewCoroutine returns a suspended coroutine that will run body, a Lua function.
func (s *State) NewCoroutine(body *Function) *Coroutine {
	const slots = len(window{}) + 16
	s.Charge(coroutineSize + slots*valueSize)
	co := &Coroutine{status: suspended}
	co.saved = thread{stack: make([]Value, slots), top: 1, dirty: 1, globals: s.globals}
	co.saved.stack[0] = body.Value()
	return co
}

// Running returns the running coroutine, or nil on the main thread.
func (s *State) Running() *Coroutine { return s.running }

// Resume pops args values and passes them to co. It pushes what co then yields or returns and gives their
// number, or else it returns the error that ended co or kept it from running.
func (s *State) Resume(co *Coroutine, args int) (int, *Error) {
	s.top -= args
	if co.status != suspended {
		return 0, &Error{Value: String("cannot resume " + string(co.status) + " coroutine")}
	}
	if s.nesting >= maxNativeDepth {
		return 0, &Error{Value: String("C stack overflow")}
	}
	n, err := s.runCoroutine(co, args)
	if err == nil {
		s.Return(co.saved.stack[co.saved.top-n : co.saved.top]...)
		co.saved.top -= n
	}
	if co.status == dead {
		co.saved.closeUpvalues(0)
		co.saved = thread{}
	}
	if err != nil && err.Kind == Aborted {
		panic(err)
	}
	return n, err
}

// runCoroutine switches to co, which takes the args values above the top, and back when it stops.
// The n values that it hands over are the last on its stack.
func (s *State) runCoroutine(co *Coroutine, args int) (n int, err *Error) {
	outer := s.mark(0)
	s.top += args
	s.thread, co.saved = co.saved, s.thread
	co.resumer, s.running = s.running, co
	co.resumer.setStatus(normal)
	s.nesting++
	co.status, co.nesting = running, s.nesting
	end := dead
	defer func() {
		s.thread, co.saved = co.saved, s.thread
		s.top -= args
		s.running, s.nesting, s.handlers = co.resumer, outer.nesting, outer.handlers
		s.running.setStatus(running)
		co.status, co.resumer = end, nil
	}()
	err = s.try(mark{}, func() {
		s.Return(co.saved.stack[co.saved.top-args : co.saved.top]...)
		if len(s.frames) == 0 {
			s.enter(0, Multi, -1)
		} else {
			s.leave(s.top-args, args) // the call that yielded
		}
		s.execute(1)
		if n = s.top; len(s.frames) > 0 {
			n, end = s.Top(), suspended
		}
	})
	return n, err
}

func (co *Coroutine) setStatus(status Status) {
	if co != nil {
		co.status = status
	}
}

// Yield suspends the running coroutine and hands the native's arguments to its resumer: return s.Yield().
// As in Lua 5.1, no call from Go may lie in between, which is why a coroutine needs no goroutine.
func (s *State) Yield() int {
	if s.running == nil || s.nesting > s.running.nesting {
		s.runtimeError("attempt to yield across metamethod/C-call boundary")
	}
	return yielded
}
