// Package lua is an interpreter for Lua 5.1. It has no libraries (see stdlib) and no access to the world.
//
// [Compile] turns source into an immutable [Proto], which any number of States may share. [NewClosure]
// binds one to a table of globals, and [State.PCall] runs it:
//
//	s.Push(lua.NewClosure(proto, s.Globals()).Value())
//	if err := s.PCall(0, 1, lua.Nil); err != nil { ... }
//	result := s.Pop()
//
// A State, with its tables and functions, belongs to one goroutine at a time. It starts none: a coroutine
// is only a second stack. Values live on Go's heap and stay valid for as long as they are held.
//
// A Lua error is a panic with an [*Error], so whatever may raise one must run below PCall. The exception is
// memory: outside any call, allocations are counted but never refused.
//
// Go's collector frees the garbage, so weak tables keep their entries.
package lua
