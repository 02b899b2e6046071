package lua

// event is the name of a metamethod, with its hash.
type event struct {
	name string
	hash uint32
}

func newEvent(name string) event { return event{name, hashString(name)} }

var (
	eventIndex     = newEvent("__index")
	eventNewIndex  = newEvent("__newindex")
	eventCall      = newEvent("__call")
	eventEqual     = newEvent("__eq")
	eventLess      = newEvent("__lt")
	eventLessEqual = newEvent("__le")
	eventConcat    = newEvent("__concat")
	eventLength    = newEvent("__len")
	// arithmeticEvents runs from opAdd to opNegate.
	arithmeticEvents = [...]event{
		newEvent("__add"), newEvent("__sub"), newEvent("__mul"), newEvent("__div"),
		newEvent("__mod"), newEvent("__pow"), newEvent("__unm"),
	}
)

// Metatable returns the metatable of v, or nil.
func (s *State) Metatable(v Value) *Table {
	if t := v.Table(); t != nil {
		return t.meta
	}
	if v.IsString() {
		return s.stringMeta
	}
	return nil
}

// Metafield returns a field of v's metatable, or nil.
func (s *State) Metafield(v Value, name string) Value { return s.event(v, newEvent(name)) }

func (s *State) event(v Value, e event) Value {
	if meta := s.Metatable(v); meta != nil {
		return load(meta.stringSlot(e.name, e.hash))
	}
	return Nil
}

// Index returns v[key], with metamethods.
func (s *State) Index(v, key Value) Value { return s.index(v, key, -1) }

func (s *State) index(v, key Value, register int32) Value {
	s.Scan(key)
	for range maxMetaChain {
		t := v.Table()
		if t != nil {
			if found := t.Get(key); !found.IsNil() {
				return found
			}
		}
		handler := s.event(v, eventIndex)
		switch {
		case handler.Function() != nil:
			return s.Call1(handler, v, key)
		case !handler.IsNil():
			v, register = handler, -1
		case t != nil:
			return Nil
		default:
			s.operandError("index", v, register)
		}
	}
	s.runtimeError("loop in gettable")
	return Nil
}

// setIndex does v[key] = value, with metamethods.
func (s *State) setIndex(v, key, value Value, register int32) {
	s.Scan(key)
	for range maxMetaChain {
		handler := s.event(v, eventNewIndex)
		if t := v.Table(); t != nil {
			if slot := s.place(t, key); handler.IsNil() || !slot.IsNil() {
				*slot = value
				return
			}
		} else if handler.IsNil() {
			s.operandError("index", v, register)
		}
		if handler.Function() != nil {
			s.Call1(handler, v, key, value)
			return
		}
		v, register = handler, -1
	}
	s.runtimeError("loop in settable")
}

// equal is a == b, with metamethods.
func (s *State) equal(a, b Value) bool {
	s.Scan(a)
	if RawEqual(a, b) {
		return true
	}
	if a.word != wordTable || b.word != wordTable {
		return false
	}
	result, _ := s.compareBy(eventEqual, a, b)
	return result
}

// Less is a < b, with metamethods. Strings compare by their bytes.
func (s *State) Less(a, b Value) bool {
	switch {
	case a.IsNumber() && b.IsNumber():
		return a.Num() < b.Num()
	case a.IsString() && b.IsString():
		s.Scan(a)
		return a.str() < b.str()
	}
	result, ok := s.compareBy(eventLess, a, b)
	if !ok {
		s.orderError(a, b)
	}
	return result
}

// lessEqual is a <= b for anything but two numbers.
func (s *State) lessEqual(a, b Value) bool {
	if a.IsString() && b.IsString() {
		return !s.Less(b, a)
	}
	if result, ok := s.compareBy(eventLessEqual, a, b); ok {
		return result
	}
	greater, ok := s.compareBy(eventLess, b, a)
	if !ok {
		s.orderError(a, b)
	}
	return !greater
}

// compareBy calls a metamethod, provided that a and b have it and their type in common.
func (s *State) compareBy(e event, a, b Value) (result, ok bool) {
	handler := s.event(a, e)
	if handler.IsNil() || a.Type() != b.Type() || !RawEqual(handler, s.event(b, e)) {
		return false, false
	}
	return s.Call1(handler, a, b).Truthy(), true
}

func (s *State) orderError(a, b Value) {
	if a.Type() == b.Type() {
		s.runtimeError("attempt to compare two %s values", a.Type())
	}
	s.runtimeError("attempt to compare %s with %s", a.Type(), b.Type())
}

// combineBy calls the metamethod of a, or else that of b.
func (s *State) combineBy(e event, a, b Value) (Value, bool) {
	handler := s.event(a, e)
	if handler.IsNil() {
		handler = s.event(b, e)
	}
	if handler.IsNil() {
		return Nil, false
	}
	return s.Call1(handler, a, b), true
}

// Scan counts towards the hook the steps of reading through v, if it is a string.
func (s *State) Scan(v Value) {
	if v.IsString() {
		s.steps -= len(v.str()) / bytesPerStep
	}
}

func (s *State) toNumber(v Value) (float64, bool) {
	if v.IsNumber() {
		return v.Num(), true
	}
	s.Scan(v)
	return v.ToNumber()
}
