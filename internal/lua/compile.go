package lua

// Compile compiles a chunk. The name follows Lua's convention: messages show "@user_script" and
// "=user_script" as user_script, and anything else as [string "..."]. The error is an *Error.
func Compile(source, chunkName string) (*Proto, error) {
	return nil, &Error{Value: String(shortSource(chunkName, 80) + ": this build has no compiler")}
}

func (s *State) execute(depth int) { s.runtimeError("this build has no compiler") }
