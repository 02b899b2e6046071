package stdlib

import (
	"strings"

	"gyre/internal/lua"
	"gyre/internal/lua/buffer"
	"gyre/internal/lua/pattern"
)

// A search joins a matcher to the interpreter, which gets its errors and captures.
type search struct {
	s        *lua.State
	subject  string
	anchored bool
	matcher  pattern.Matcher
}

func (q *search) begin(s *lua.State, subject, pat string) {
	q.s, q.subject = s, subject
	pat, q.anchored = strings.CutPrefix(pat, "^")
	q.matcher.Reset(subject, pat, s)
}

func (q *search) check(err error) {
	if err != nil {
		q.s.Errorf("%v", err)
	}
}

func (q *search) find(from int) bool {
	found, err := q.matcher.Find(from, q.anchored)
	q.check(err)
	return found
}

func (q *search) whole() string {
	span := q.matcher.Whole()
	return q.subject[span.Start:span.End]
}

func (q *search) capture(i int) lua.Value {
	span, err := q.matcher.Capture(i)
	q.check(err)
	if span.End < 0 {
		return lua.Int(span.Start + 1)
	}
	return lua.String(q.subject[span.Start:span.End])
}

// pushCaptures pushes the captures and returns their number. With a least of 1,
// the whole match stands in if there are none.
func (q *search) pushCaptures(least int) int {
	count := max(q.matcher.Captures(), least)
	for i := range count {
		q.s.Push(q.capture(i))
	}
	return count
}

// searchArguments returns the subject, the pattern and the offset to start at.
func searchArguments(s *lua.State) (subject, pat string, from int) {
	subject, pat = s.CheckString(1), s.CheckString(2)
	return subject, pat, min(max(fromStart(s.OptInteger(3, 1), subject)-1, 0), len(subject))
}

func stringFind(s *lua.State) int {
	subject, pat, from := searchArguments(s)
	if special := strings.IndexAny(pat, "\x00^$*+?.([%-"); special < 0 || pat[special] == 0 || s.Arg(4).Truthy() {
		at := indexPlain(s, subject[from:], pat)
		if at < 0 {
			return s.Return(lua.Nil)
		}
		return s.Return(lua.Int(from+at+1), lua.Int(from+at+len(pat)))
	}
	var q search
	if q.begin(s, subject, pat); !q.find(from) {
		return s.Return(lua.Nil)
	}
	span := q.matcher.Whole()
	return s.Return(lua.Int(span.Start+1), lua.Int(span.End)) + q.pushCaptures(0)
}

// indexPlain is strings.Index, with a tick for each stretch that it searches.
func indexPlain(s *lua.State, subject, text string) int {
	const stretch = 1024
	step := max(stretch, len(text))
	for from := 0; from+len(text) <= len(subject); from += step {
		for range step / stretch {
			s.Tick()
		}
		if at := strings.Index(subject[from:min(from+step+len(text), len(subject))], text); at >= 0 {
			return from + at
		}
	}
	return -1
}

func stringMatch(s *lua.State) int {
	subject, pat, from := searchArguments(s)
	var q search
	if q.begin(s, subject, pat); !q.find(from) {
		return s.Return(lua.Nil)
	}
	return q.pushCaptures(1)
}

func stringGmatch(s *lua.State) int {
	subject, pat, from := s.CheckString(1), s.CheckString(2), 0
	next := func(s *lua.State) int {
		q := search{s: s, subject: subject} // never anchored
		if q.matcher.Reset(subject, pat, s); !q.find(from) {
			return 0
		}
		span := q.matcher.Whole()
		from = max(span.End, span.Start+1)
		return q.pushCaptures(1)
	}
	iterator := lua.NewNative(next, lua.String(subject), lua.String(pat)).Value()
	s.Charge(iteratorSize)
	return s.Return(iterator)
}

// iteratorSize is about what a function with two upvalues takes.
const iteratorSize = 256

func stringGsub(s *lua.State) int {
	subject, pat, with := s.CheckString(1), s.CheckString(2), s.Arg(3)
	limit := s.OptInt(4, len(subject)+1)
	template, isTemplate := with.ToString()
	s.ArgCheck(isTemplate || with.Table() != nil || with.Function() != nil, 3, "string/function/table expected")

	var q search
	q.begin(s, subject, pat)
	out := buffer.New(s)
	count, copied := 0, 0
	for from := 0; count < limit && q.find(from); {
		span := q.matcher.Whole()
		out.Add(subject[copied:span.Start])
		if isTemplate {
			q.expand(out, template)
		} else {
			out.Add(q.lookUp(out, with))
		}
		count++
		if copied, from = span.End, max(span.End, span.Start+1); q.anchored {
			break
		}
	}
	out.Add(subject[copied:])
	return s.Return(out.Finish(), lua.Int(count))
}

// expand writes a replacement string with its captures filled in.
func (q *search) expand(out *buffer.Buffer, template string) {
	for {
		q.s.Tick()
		text, rest, escaped := strings.Cut(template, "%")
		out.Add(text)
		switch {
		case !escaped:
			return
		case rest == "": // Lua 5.1 escapes the zero that ends its strings
			out.AddByte(0)
			return
		case rest[0] == '0':
			out.Add(q.whole())
		case rest[0]-'1' < 9:
			text, _ = q.capture(int(rest[0] - '1')).ToString()
			out.Add(text)
		default:
			out.AddByte(rest[0])
		}
		template = rest[1:]
	}
}

// lookUp asks a table or a function what replaces the match.
func (q *search) lookUp(out *buffer.Buffer, with lua.Value) string {
	s := q.s
	out.Pin()
	var result lua.Value
	if with.Table() != nil {
		result = s.Index(with, q.capture(0))
	} else {
		s.Push(with)
		s.Call(q.pushCaptures(1), 1)
		result = s.Pop()
	}
	s.Pop()
	if !result.Truthy() {
		return q.whole()
	}
	text, ok := result.ToString()
	if !ok {
		s.Errorf("invalid replacement value (a %s)", result.Type())
	}
	return text
}
