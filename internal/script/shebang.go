package script

import (
	"bytes"
	"strings"

	"gyre/internal/command"
	"gyre/resp"
)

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
