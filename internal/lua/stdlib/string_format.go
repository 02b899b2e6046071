package stdlib

import (
	"bytes"
	"strings"

	"gyre/internal/lua"
	"gyre/internal/lua/buffer"
	"gyre/internal/lua/cfmt"
)

const (
	formatFlags = "-+ #0"
	// maxConversion bounds the text of one conversion: the longest is %99.99f of -1e308.
	maxConversion = 512
	// A string of this length is wider than any width, and is copied whole, zeros included.
	longString = 100
)

func stringFormat(s *lua.State) int {
	format, out := s.CheckString(1), buffer.New(s)
	for n := 1; ; {
		text, rest, found := strings.Cut(format, "%")
		if out.Add(text); !found {
			return s.Return(out.Finish())
		}
		if format, found = strings.CutPrefix(rest, "%"); found {
			out.AddByte('%')
			continue
		}
		n++
		s.ArgCheck(n <= s.Top(), n, "no value")
		var spec cfmt.Spec
		spec, format = readSpec(s, rest)
		convert(s, out, spec, n)
	}
}

// readSpec reads what follows a percent sign. The verb is zero if the format ends before it.
func readSpec(s *lua.State, format string) (spec cfmt.Spec, rest string) {
	rest = strings.TrimLeft(format, formatFlags)
	if flags := format[:len(format)-len(rest)]; len(flags) > len(formatFlags) {
		s.Errorf("invalid format (repeated flags)")
	} else if flags != "" {
		has := func(flag byte) bool { return strings.IndexByte(flags, flag) >= 0 }
		spec = cfmt.Spec{Left: has('-'), Plus: has('+'), Space: has(' '), Alternate: has('#'), Zero: has('0')}
	}
	spec.Width, rest = readSize(s, rest)
	spec.Precision = -1
	if strings.HasPrefix(rest, ".") {
		spec.Precision, rest = readSize(s, rest[1:])
	}
	if rest != "" {
		spec.Verb, rest = rest[0], rest[1:]
	}
	return spec, rest
}

func readSize(s *lua.State, format string) (size int, rest string) {
	i := 0
	for ; i < len(format) && format[i]-'0' < 10; i++ {
		if i == 2 {
			s.Errorf("invalid format (width or precision too long)")
		}
		size = size*10 + int(format[i]-'0')
	}
	return size, format[i:]
}

// convert formats argument n.
func convert(s *lua.State, out *buffer.Buffer, spec cfmt.Spec, n int) {
	out.Reserve(maxConversion)
	switch spec.Verb {
	case 'd', 'i':
		out.Bytes = spec.AppendInt(out.Bytes, cfmt.Long(s.CheckNumber(n)))
	case 'o', 'u', 'x', 'X':
		out.Bytes = spec.AppendInt(out.Bytes, int64(cfmt.UnsignedLong(s.CheckNumber(n))))
	case 'e', 'E', 'f', 'g', 'G':
		out.Bytes = spec.AppendFloat(out.Bytes, s.CheckNumber(n))
	case 'c':
		start := len(out.Bytes)
		spec.Precision = -1
		out.Bytes = spec.AppendString(out.Bytes, string([]byte{byte(cfmt.Int(s.CheckNumber(n)))}))
		if end := bytes.IndexByte(out.Bytes[start:], 0); end >= 0 {
			out.Bytes = out.Bytes[:start+end]
		}
	case 's':
		if str := s.CheckString(n); len(str) >= longString && spec.Precision < 0 {
			out.Add(str)
		} else {
			str, _, _ = strings.Cut(str[:min(len(str), longString)], "\x00")
			out.Bytes = spec.AppendString(out.Bytes, str)
		}
	case 'q':
		quote(out, s.CheckString(n))
	default:
		s.Errorf("invalid option '%%%s' to 'format'", bytes.Trim([]byte{spec.Verb}, "\x00"))
	}
}

// quote writes a string so that Lua can read it back.
func quote(out *buffer.Buffer, str string) {
	out.AddByte('"')
	for i := range len(str) {
		switch c := str[i]; c {
		case 0:
			out.Add(`\000`)
		case '\r':
			out.Add(`\r`)
		case '"', '\\', '\n':
			out.AddByte('\\')
			fallthrough
		default:
			out.AddByte(c)
		}
	}
	out.AddByte('"')
}
