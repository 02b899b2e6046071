package lua

// Passing any of these limits is a Lua error.
const (
	maxCallDepth   = 20000     // active calls in one coroutine
	maxNativeDepth = 200       // nested calls from Go into Lua, resumes included
	maxSyntaxDepth = 200       // nested blocks and expressions
	maxStackSize   = 1_000_000 // values on the stack of one coroutine
	maxNativeStack = 8000      // values that Room grants to one native call
	MaxStringLen   = 512 << 20 // bytes in a string
	maxChunkTokens = 1 << 22   // tokens in one chunk of source

	maxMetaChain = 100 // __index or __newindex tables followed for one access
	maxRegisters = 250
	maxLocals    = 200
	maxUpvalues  = 60
)

// defaultMemoryLimit is the MemoryLimit of a new State.
const defaultMemoryLimit = 1 << 30

// hookInterval is the number of steps between calls of State.Hook. A step is a call, a turn of a loop,
// a Tick, or the handling of a few hundred bytes.
const hookInterval = 10000
