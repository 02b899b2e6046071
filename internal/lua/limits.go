package lua

// Passing any of these limits is a Lua error.
const (
	MaxCallDepth   = 20000     // active calls in one coroutine
	MaxNativeDepth = 200       // nested calls from Go into Lua, resumes included
	MaxSyntaxDepth = 200       // nested blocks and expressions
	MaxStackSize   = 1_000_000 // values on the stack of one coroutine
	MaxNativeStack = 8000      // values that Room grants to one native call
	MaxStringLen   = 512 << 20 // bytes in a string
	MaxChunkTokens = 1 << 22   // tokens in one chunk of source

	maxMetaChain = 100 // __index or __newindex tables followed for one access
	maxRegisters = 250
	maxLocals    = 200
	maxUpvalues  = 60
)

// DefaultMemoryLimit is the MemoryLimit of a new State.
const DefaultMemoryLimit = 1 << 30

// HookInterval is the number of steps between calls of State.Hook. A step is a call, a turn of a loop,
// a Tick, or the handling of a few hundred bytes.
const HookInterval = 10000
