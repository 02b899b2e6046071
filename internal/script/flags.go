package script

import (
	"bytes"
	"slices"
	"strings"

	"gyre/internal/command"
	"gyre/resp"
)

// flags are what a script or function declares about itself.
type flags uint8

const (
	noWrites flags = 1 << iota
	allowOOM
	allowStale
	_ // no-cluster and allow-cross-slot-keys mean nothing to a standalone server.
	_
	// undeclared marks a script with no shebang, which is judged a command at a time.
	undeclared
)

// flagNames are in the order of the bits.
var flagNames = [...]string{"no-writes", "allow-oom", "allow-stale", "no-cluster", "allow-cross-slot-keys"}

// flagNamed returns zero for a name that is unknown.
func flagNamed(name string) flags {
	if i := slices.Index(flagNames[:], name); i >= 0 {
		return 1 << i
	}
	return 0
}

func (f flags) has(some flags) bool { return f&some != 0 }

// refine turns the flags of EVAL or FCALL into those of running this script.
func (f flags) refine(generic command.Flag) command.Flag {
	if f.has(undeclared) {
		return generic
	}
	exact := generic &^ (command.Stale | command.MayReplicate)
	if !f.has(noWrites) {
		exact |= command.Write
	}
	if !f.has(noWrites | allowOOM) {
		exact |= command.DenyOOM
	}
	if f.has(allowStale) {
		exact |= command.Stale
	}
	return exact
}

func hasShebang(source []byte) bool { return bytes.HasPrefix(source, []byte("#!")) }

// cutShebang returns the words of the first line, which are none if its quotes do
// not match, and the code. That keeps the newline, and so its line numbers.
func cutShebang(source []byte) (words [][]byte, code []byte, ok bool) {
	end := bytes.IndexByte(source, '\n')
	if end < 0 || bytes.IndexByte(source[:end], 0) >= 0 {
		return nil, nil, false
	}
	if words, ok = resp.SplitLine(source[:end]); !ok {
		words = nil
	}
	return words, source[end:], true
}

// scriptHeader reads the shebang that a script may have.
func scriptHeader(source []byte) (declared flags, code []byte, err error) {
	if !hasShebang(source) {
		return undeclared, source, nil
	}
	words, code, ok := cutShebang(source)
	switch {
	case !ok:
		return 0, nil, command.Error("ERR Invalid script shebang")
	case len(words) == 0:
		return 0, nil, command.Error("ERR Invalid engine in script shebang")
	case string(words[0]) != "#!lua":
		return 0, nil, command.Errorf("ERR Unexpected engine in script shebang: %s", words[0])
	}
	for _, word := range words[1:] {
		list, ok := strings.CutPrefix(string(word), "flags=")
		if !ok {
			return 0, nil, command.Errorf("ERR Unknown lua shebang option: %s", word)
		} else if list == "" {
			continue
		}
		for name := range strings.SplitSeq(list, ",") {
			if flagNamed(name) == 0 {
				return 0, nil, command.Errorf("ERR Unexpected flag in script shebang: %s", name)
			}
			declared |= flagNamed(name)
		}
	}
	return declared, code, nil
}

// libraryHeader reads the shebang that a library must have.
func libraryHeader(source []byte) (name string, code []byte, err error) {
	if !hasShebang(source) {
		return "", nil, command.Error("ERR Missing library metadata")
	}
	words, code, _ := cutShebang(source)
	if len(words) == 0 {
		return "", nil, command.Error("ERR Invalid library metadata")
	}
	const option = "name="
	for i, word := range words[1:] {
		if !command.Is(word[:min(len(word), len(option))], option) {
			return "", nil, command.Errorf("ERR Invalid metadata value given: %s", word)
		} else if i > 0 {
			return "", nil, command.Error("ERR Invalid metadata value, name argument was given multiple times")
		}
		name = string(word[len(option):])
	}
	switch language := words[0][len("#!"):]; {
	case len(words) == 1:
		return "", nil, command.Error("ERR Library name was not given")
	case !isName(name):
		return "", nil, errBadName
	case !command.Is(language, engineName):
		return "", nil, command.Errorf("ERR Engine '%s' not found", language)
	}
	return name, code, nil
}

const errBadName command.Error = "ERR Library names can only contain letters, numbers, or underscores(_) and must be " +
	"at least one character long"

// isName reports whether a library or a function may be called this.
func isName(name string) bool {
	return name != "" && strings.Trim(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") == ""
}
