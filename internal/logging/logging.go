// Package logging writes the server's log in Redis' line format:
//
//	4242:M 21 Dec 2026 10:00:00.000 * Ready to accept connections
//
// The fields are the process id, the role, the local time, a mark for the level
// ('.' debug, '-' verbose, '*' notice, '#' warning) and the text.
package logging

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unicode/utf8"
)

const (
	debug int32 = iota
	verbose
	notice
	warning
	nothing
)

const (
	levelMarks = ".-*#"
	timeLayout = "02 Jan 2006 15:04:05.000"
)

// Logger writes one line for each message at or above its level. It is safe for
// concurrent use.
type Logger struct {
	level   atomic.Int32
	replica atomic.Bool
	pid     int
	now     func() time.Time

	mu     sync.Mutex // serializes writes
	w      io.Writer
	syslog *systemLog // or nil
}

// New returns a Logger at the level "notice". Each line is one write to w.
func New(w io.Writer) *Logger {
	l := &Logger{pid: os.Getpid(), now: time.Now, w: w}
	l.level.Store(notice)
	return l
}

// SetLevel sets the lowest level that is logged: "debug", "verbose", "notice",
// "warning" or "nothing". Any other name leaves the level as it is.
func (l *Logger) SetLevel(name string) {
	switch name {
	case "debug":
		l.level.Store(debug)
	case "verbose":
		l.level.Store(verbose)
	case "notice":
		l.level.Store(notice)
	case "warning":
		l.level.Store(warning)
	case "nothing":
		l.level.Store(nothing)
	}
}

// SetReplica says whether lines are marked as a replica's, S, or a primary's, M.
func (l *Logger) SetReplica(yes bool) { l.replica.Store(yes) }

// Debugf logs a detail that matters only to developers.
func (l *Logger) Debugf(format string, args ...any) { l.logf(debug, format, args...) }

// Verbosef logs a routine event, such as a client connecting.
func (l *Logger) Verbosef(format string, args ...any) { l.logf(verbose, format, args...) }

// Noticef logs an event that an operator expects to find in the log.
func (l *Logger) Noticef(format string, args ...any) { l.logf(notice, format, args...) }

// Warningf logs a problem that needs an operator's attention.
func (l *Logger) Warningf(format string, args ...any) { l.logf(warning, format, args...) }

func (l *Logger) logf(level int32, format string, args ...any) {
	if level < l.level.Load() {
		return
	}
	role := 'M'
	if l.replica.Load() {
		role = 'S'
	}
	line := fmt.Appendf(nil, "%d:%c %s %c ", l.pid, role, l.now().Format(timeLayout), levelMarks[level])
	textAt := len(line)
	line = append(appendEscaped(line, fmt.Sprintf(format, args...)), '\n')

	l.mu.Lock()
	defer l.mu.Unlock()
	_, _ = l.w.Write(line) // a failing log has nowhere to report to
	if l.syslog != nil {
		l.syslog.send(level, line[textAt:])
	}
}

// appendEscaped gives Go escapes to whatever is not printable UTF-8, so that
// text from a client can neither forge a line nor drive a terminal.
func appendEscaped(dst []byte, text string) []byte {
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		char := text[:size]
		if r == utf8.RuneError || !strconv.IsPrint(r) {
			char = strings.Trim(strconv.Quote(char), `"`)
		}
		dst, text = append(dst, char...), text[size:]
	}
	return dst
}
