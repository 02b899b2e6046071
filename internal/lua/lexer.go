package lua

import (
	"fmt"
	"strings"
)

// token is a word or a symbol as it is spelled, or one of the classes below.
type token string

const (
	tokenName   token = "<name>"
	tokenString token = "<string>"
	tokenNumber token = "<number>"
	tokenEOF    token = "<eof>"
)

// lexer reads a chunk a token at a time.
type lexer struct {
	source, chunkName string
	pos, tokensLeft   int
	line              int // at pos, the end of the current token
	lastLine          int // at the end of the token before

	token  token
	text   string // of a name, a numeral or a string
	quotes [2]string
	number float64
}

func syntaxError(chunkName string, line int, message string) *Error {
	return &Error{Value: String(fmt.Sprintf("%s:%d: %s", shortSource(chunkName, 80), line, message))}
}

func (l *lexer) failPlain(message string) { panic(syntaxError(l.chunkName, l.line, message)) }

func (l *lexer) failNear(message, near string) {
	near, _, _ = strings.Cut(near, "\x00")
	l.failPlain(message + " near '" + near + "'")
}

// fail reports an error at the current token.
func (l *lexer) fail(message string) {
	switch t := l.token; {
	case t == tokenName || t == tokenNumber:
		l.failNear(message, l.text)
	case t == tokenString:
		l.failNear(message, l.quotes[0]+l.text+l.quotes[1])
	case t[0] == 0:
		l.failPlain(message)
	case t[0] < ' ' || t[0] == 0x7f:
		l.failNear(message, fmt.Sprintf("char(%d)", t[0]))
	default:
		l.failNear(message, string(t))
	}
}

// at returns the byte at an offset from pos, or 0 past the end.
func (l *lexer) at(offset int) byte {
	if l.pos+offset < len(l.source) {
		return l.source[l.pos+offset]
	}
	return 0
}

func (l *lexer) atEnd() bool { return l.pos >= len(l.source) }

func isNewline(c byte) bool { return c == '\n' || c == '\r' }

// newline skips a line break of one or two bytes.
func (l *lexer) newline() {
	if isNewline(l.at(1)) && l.at(1) != l.at(0) {
		l.pos++
	}
	l.pos++
	l.line++
}

// peek returns the token after the current one.
func (l *lexer) peek() token {
	ahead := *l
	ahead.next()
	return ahead.token
}

func (l *lexer) next() {
	l.lastLine = l.line
	if l.tokensLeft--; l.tokensLeft < 0 {
		l.failPlain("chunk has too many tokens")
	}
	l.skipBlanks()
	start := l.pos
	switch c := l.at(0); {
	case l.atEnd():
		l.token = tokenEOF
	case isDigit(c) || c == '.' && isDigit(l.at(1)):
		l.numeral()
	case isWord(c):
		l.word()
	case c == '"' || c == '\'':
		l.quoted(c)
	case c == '[' && (l.at(1) == '[' || l.at(1) == '='):
		level, ok := l.bracket()
		if !ok {
			l.failNear("invalid long string delimiter", l.source[start:start+1+level])
		}
		l.token, l.text = tokenString, l.longText(level, "string")
		l.quotes = [2]string{l.source[start : start+level+2], l.source[l.pos-level-2 : l.pos]}
	default:
		l.pos++
		if l.at(0) == '=' && strings.IndexByte("=<>~", c) >= 0 {
			l.pos++
		}
		for c == '.' && l.at(0) == '.' && l.pos-start < 3 {
			l.pos++
		}
		l.token = token(l.source[start:l.pos])
	}
}

func (l *lexer) skipBlanks() {
	for {
		switch c := l.at(0); {
		case isNewline(c):
			l.newline()
		case c == ' ' || c == '\t' || c == '\v' || c == '\f':
			l.pos++
		case c == '-' && l.at(1) == '-':
			l.pos += 2
			if level, ok := l.bracket(); ok && l.at(0) == '[' {
				l.longText(level, "comment")
				continue
			}
			for !l.atEnd() && !isNewline(l.at(0)) {
				l.pos++
			}
		default:
			return
		}
	}
}

func (l *lexer) word() {
	start := l.pos
	for isWord(l.at(0)) {
		l.pos++
	}
	switch word := l.source[start:l.pos]; word {
	case "and", "break", "do", "else", "elseif", "end", "false", "for", "function", "if", "in",
		"local", "nil", "not", "or", "repeat", "return", "then", "true", "until", "while":
		l.token = token(word)
	default:
		l.token, l.text = tokenName, word
	}
}

func (l *lexer) numeral() {
	start := l.pos
	for isDigit(l.at(0)) || l.at(0) == '.' {
		l.pos++
	}
	if l.at(0)|0x20 == 'e' && (l.at(1) == '+' || l.at(1) == '-') {
		l.pos += 2
	}
	for isWord(l.at(0)) {
		l.pos++
	}
	l.token, l.text = tokenNumber, l.source[start:l.pos]
	var ok bool
	if l.number, ok = parseNumber(l.text); !ok {
		l.fail("malformed number")
	}
}

func (l *lexer) quoted(quote byte) {
	mark := l.source[l.pos : l.pos+1]
	var text []byte
	for l.pos++; l.at(0) != quote; {
		switch c := l.at(0); {
		case l.atEnd():
			l.failNear("unfinished string", string(tokenEOF))
		case isNewline(c):
			l.failNear("unfinished string", mark+string(text))
		case c == '\\':
			l.pos++
			code := l.escape()
			if code > 255 {
				l.failNear("escape sequence too large", mark+string(text))
			}
			text = append(text, byte(code))
		default:
			text = append(text, c)
			l.pos++
		}
	}
	l.pos++
	l.token, l.text, l.quotes = tokenString, string(text), [2]string{mark, mark}
}

// escape reads what follows a backslash.
func (l *lexer) escape() (code int) {
	c := l.at(0)
	switch {
	case isNewline(c):
		l.newline()
		return '\n'
	case isDigit(c):
		for end := l.pos + 3; l.pos < end && isDigit(l.at(0)); l.pos++ {
			code = code*10 + int(l.at(0)-'0')
		}
		return code
	}
	l.pos++
	if i := strings.IndexByte("abfnrtv", c); i >= 0 {
		c = "\a\b\f\n\r\t\v"[i]
	}
	return int(c)
}

// bracket counts the equals signs after the byte at pos, and reports whether that byte then comes again.
func (l *lexer) bracket() (level int, ok bool) {
	for l.at(1+level) == '=' {
		level++
	}
	return level, l.at(1+level) == l.at(0)
}

// longText reads from an opening long bracket through the closing one.
func (l *lexer) longText(level int, what string) string {
	if l.pos += level + 2; isNewline(l.at(0)) {
		l.newline()
	}
	var text []byte
	for !l.atEnd() {
		c := l.at(0)
		if isNewline(c) {
			l.newline()
			text = append(text, '\n')
			continue
		}
		if c == '[' && level == 0 && l.at(1) == '[' {
			l.failNear("nesting of [[...]] is deprecated", "[")
		}
		if c == ']' {
			if n, ok := l.bracket(); ok && n == level {
				l.pos += level + 2
				return string(text)
			}
		}
		text = append(text, c)
		l.pos++
	}
	l.failNear("unfinished long "+what, string(tokenEOF))
	return ""
}
