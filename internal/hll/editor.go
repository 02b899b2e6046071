package hll

import "slices"

// Editor changes one sketch at a time, and keeps its buffers for the next.
//
// A dense sketch is changed in place, which cannot fail. A sparse one changes
// length and may prove corrupt halfway, so it is copied at the first change and
// the original stays as it was.
//
// Changes leave the cached count alone: call [Sketch.Invalidate] after them.
type Editor struct {
	sketch      Sketch
	copied      bool
	sparseLimit int64

	sparseRoom []byte
	denseRoom  []byte
}

// Begin starts on a sketch, or on a new one if s is nil. A sparse sketch turns
// dense when a change would make it longer than sparseLimit bytes.
func (e *Editor) Begin(s Sketch, sparseLimit int64) {
	e.sketch, e.copied, e.sparseLimit = s, false, sparseLimit
	if s == nil {
		e.sparseRoom = append(e.sparseRoom[:0], empty...)
		e.sketch, e.copied = e.sparseRoom, true
	}
}

// Sketch returns the sketch as it now is.
func (e *Editor) Sketch() Sketch { return e.sketch }

// Copied reports whether the sketch is in the editor's buffers, from which the
// caller must store it before the next Begin.
func (e *Editor) Copied() bool { return e.copied }

// Add adds an element, and reports whether that changed a register.
func (e *Editor) Add(element []byte) (bool, error) { return e.raise(place(element)) }

// Merge adds the elements of a union. The result is dense if any of its sketches was.
func (e *Editor) Merge(u *Union) error {
	if u.dense {
		if err := e.MakeDense(); err != nil {
			return err
		}
	}
	for i := 0; i < registers && !e.sketch.IsDense(); i++ {
		if rank := u.ranks[i]; rank > 0 {
			if _, err := e.raise(i, rank); err != nil {
				return err
			}
		}
	}
	if e.sketch.IsDense() {
		d := e.sketch.dense()
		for g := range groups {
			d.setGroup(g, maxLanes(d.group(g), u.group(g)))
		}
	}
	return nil
}

// MakeDense gives the sketch the dense form.
func (e *Editor) MakeDense() error {
	if e.sketch.IsDense() {
		return nil
	}
	if e.denseRoom == nil {
		e.denseRoom = make([]byte, denseSize)
	}
	to := Sketch(e.denseRoom)
	copy(to, e.sketch[:headerSize])
	to[formAt] = denseForm
	d := to.dense()
	clear(d[:])
	err := e.sketch.eachRun(func(first int, r run) {
		for i := first; r.rank > 0 && i < first+r.length; i++ {
			d.raise(i, r.rank)
		}
	})
	if err == nil {
		e.sketch, e.copied = to, true
	}
	return err
}

func (e *Editor) raise(index int, rank uint8) (bool, error) {
	if !e.sketch.IsDense() && rank <= maxSparseRank {
		p, err := e.sketch.seek(index)
		if err != nil || p.rank >= rank {
			return false, err
		}
		runs := p.split(make([]byte, 0, 5), index, rank)
		// An overlong sketch is corrupt, which MakeDense finds without copying it.
		growth := len(runs) - p.size
		if len(e.sketch) <= maxSparseSize && (growth <= 0 || int64(len(e.sketch)+growth) <= e.sparseLimit) {
			e.replace(p, runs)
			return true, nil
		}
	}
	if err := e.MakeDense(); err != nil {
		return false, err
	}
	return e.sketch.dense().raise(index, rank), nil
}

func (e *Editor) replace(p spot, runs []byte) {
	if !e.copied {
		e.sketch, e.copied = append(e.sparseRoom[:0], e.sketch...), true
	}
	e.sketch = slices.Replace(e.sketch, p.at, p.at+p.size, runs...).coalesce(p.previous)
	e.sparseRoom = e.sketch
}
