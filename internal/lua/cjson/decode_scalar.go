package cjson

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"gyre/internal/lua"
	"gyre/internal/lua/buffer"
	"gyre/internal/lua/cfmt"
)

// scalar reads a string, a number or a word. Errors say that they expected what is wanted.
func (d *decoder) scalar(wanted string) lua.Value {
	rest := d.text[d.at:]
	switch first := rest[0]; {
	case first == '"':
		return d.string(wanted)
	case first == '-' || first-'0' < 10:
		return d.number(wanted)
	case d.word("true"):
		return lua.True
	case d.word("false"):
		return lua.False
	case d.word("null"):
		return null
	case d.decodeInvalid == off || !isInvalidNumber(rest):
		d.fail(wanted, "invalid token")
	}
	return d.number(wanted)
}

func (d *decoder) word(word string) bool {
	found := strings.HasPrefix(d.text[d.at:], word)
	if found {
		d.at += len(word)
	}
	return found
}

func (d *decoder) number(wanted string) lua.Value {
	rest := d.text[d.at:]
	x, length := cfmt.Strtod(rest)
	if length == 0 || d.decodeInvalid == off && isInvalidNumber(rest) {
		d.fail(wanted, "invalid number")
	}
	d.at += length
	return lua.Number(x)
}

// isInvalidNumber recognises the forms that decode_invalid_numbers governs.
func isInvalidNumber(text string) bool {
	digits := strings.TrimPrefix(text, "-")
	if len(digits) > 1 && digits[0] == '0' {
		return digits[1]|0x20 == 'x' || digits[1]-'0' < 10
	}
	return text[0] == '+' || cfmt.HasWord(digits, "inf") || cfmt.HasWord(digits, "nan")
}

// string shares the bytes of the text unless there are escapes.
func (d *decoder) string(wanted string) lua.Value {
	d.at++
	run := d.plain(wanted)
	if d.word(`"`) {
		return lua.String(run)
	}
	out := buffer.New(d.s)
	for out.Add(run); !d.word(`"`); out.Add(d.plain(wanted)) {
		out.Reserve(utf8.UTFMax)
		out.Bytes = utf8.AppendRune(out.Bytes, d.escape(wanted))
	}
	return out.Finish()
}

// plain reads up to the next quote or backslash.
func (d *decoder) plain(wanted string) string {
	rest := d.text[d.at:]
	for i := range len(rest) {
		if rest[i] == '"' || rest[i] == '\\' {
			d.at += i
			return rest[:i]
		}
	}
	d.at = len(d.text)
	d.fail(wanted, "unexpected end of string")
	return ""
}

func (d *decoder) escape(wanted string) rune {
	rest := d.text[d.at:]
	if !strings.HasPrefix(rest, `\u`) {
		i := strings.IndexAny(escapeLetters, rest[1:min(2, len(rest))])
		if i < 0 {
			d.fail(wanted, "invalid escape code")
		}
		d.at += 2
		return rune(escapedBytes[i])
	}
	r, length := codeUnit(rest), unitLength
	if utf16.IsSurrogate(r) {
		if r, length = utf16.DecodeRune(r, codeUnit(rest[unitLength:])), 2*unitLength; r == utf8.RuneError {
			r = -1
		}
	}
	if r < 0 {
		d.fail(wanted, "invalid unicode escape code")
	}
	d.at += length
	return r
}

const unitLength = len(`\u0000`)

// codeUnit returns the value of the \u escape that text begins with, or -1.
func codeUnit(text string) rune {
	if len(text) >= unitLength && text[:2] == `\u` {
		if n, err := strconv.ParseUint(text[2:unitLength], 16, 16); err == nil {
			return rune(n)
		}
	}
	return -1
}
