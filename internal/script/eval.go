package script

import (
	"crypto/sha1"
	"encoding/hex"

	"gyre/internal/command"
	"gyre/internal/lua"
)

// ErrNoScript is the reply to an EVALSHA of a script that is not cached.
const ErrNoScript command.Error = "NOSCRIPT No matching script. Please use EVAL."

// digest is a SHA-1 in lower-case hexadecimal.
type digest [2 * sha1.Size]byte

func digestOf(source []byte) (d digest) {
	sum := sha1.Sum(source)
	hex.Encode(d[:], sum[:])
	return d
}

// cache holds every script since the last SCRIPT FLUSH. The zero value is empty.
type cache struct {
	vm      *vm
	scripts map[digest]*program
	size    int64
}

// find returns the script with a digest in any case, or nil.
func (k *cache) find(name []byte) *program {
	var d digest
	if len(name) != len(d) {
		return nil
	}
	if p := k.scripts[digest(name)]; p != nil {
		return p
	}
	return k.scripts[digest(appendLower(d[:0], name))]
}

// compile returns a script from the cache, to which it adds it if need be.
func (e *Engine) compile(source []byte) (*program, error) {
	k, d := &e.cache, digestOf(source)
	if p := k.scripts[d]; p != nil {
		return p, nil
	}
	declared, code, err := scriptHeader(source)
	if err != nil {
		return nil, err
	}
	chunk, err := lua.Compile(string(code), "@user_script")
	if err != nil {
		return nil, command.Errorf("ERR Error compiling script (new function): %v", err)
	}
	if k.vm == nil {
		k.vm, k.scripts = newScriptVM(e), map[digest]*program{}
	}
	p := &program{name: string(d[:]), flags: declared, vm: k.vm, code: lua.NewClosure(chunk, k.vm.globals), busy: errBusyScript}
	k.scripts[d] = p
	k.size += int64(len(d) + len(p.name) + chunk.Size())
	return p, nil
}

func evalFlags(generic command.Flag, args [][]byte) command.Flag {
	declared, _, err := scriptHeader(args[1])
	if err != nil {
		return generic
	}
	return declared.refine(generic)
}

func (e *Engine) evalshaFlags(generic command.Flag, args [][]byte) command.Flag {
	if p := e.cache.find(args[1]); p != nil {
		return p.flags.refine(generic)
	}
	return generic
}

func (e *Engine) eval(c *command.Call) error {
	keys, args, err := operands(c, command.ErrNotInteger)
	if err != nil {
		return err
	}
	p, err := e.compile(c.Args[1])
	if err != nil {
		return err
	}
	return e.execute(c, p, keys, args)
}

func (e *Engine) evalsha(c *command.Call) error {
	if len(c.Args[1]) != len(digest{}) {
		return ErrNoScript
	}
	keys, args, err := operands(c, command.ErrNotInteger)
	if err != nil {
		return err
	}
	p := e.cache.find(c.Args[1])
	if p == nil {
		return ErrNoScript
	}
	return e.execute(c, p, keys, args)
}

func (e *Engine) scriptLoad(c *command.Call) error {
	p, err := e.compile(c.Args[2])
	if err == nil {
		c.Out.BulkString(p.name)
	}
	return err
}

func (e *Engine) scriptExists(c *command.Call) error {
	c.Out.Array(len(c.Args) - 2)
	for _, name := range c.Args[2:] {
		_ = c.Flag(e.cache.find(name) != nil) // It only writes.
	}
	return nil
}

func (e *Engine) scriptFlush(c *command.Call) error {
	if !isFlushMode(c.Args[2:]) {
		return command.Error("ERR SCRIPT FLUSH only support SYNC|ASYNC option")
	}
	e.cache = cache{}
	return c.OK()
}

func scriptDebug(c *command.Call) error {
	switch mode := c.Args[2]; {
	case command.Is(mode, "no"):
		return c.OK()
	case command.Is(mode, "yes"), command.Is(mode, "sync"):
		return command.Error("ERR Gyre has no Lua debugger, so SCRIPT DEBUG accepts only NO")
	}
	return command.Error("ERR Use SCRIPT DEBUG YES/SYNC/NO")
}
