package testkit

import (
	"strconv"
	"strings"

	"gyre/resp"
)

// Format writes a reply on one line, keeping its types apart:
//
//	+OK        status            [a b]      array
//	-ERR text  error             {k v k v}  map
//	5          integer           ~[a b]     set
//	"a\r\n"    bulk string       >[a b]     push
//	nil        null, null bulk   ,1.5       double
//	nil[]      null array        #t         boolean
//	="txt:a"   verbatim string   (123       big number
func Format(v resp.Value) string {
	switch {
	case v.Null && v.Kind == '*':
		return "nil[]"
	case v.Null:
		return "nil"
	}
	switch v.Kind {
	case ':':
		return strconv.FormatInt(v.Int, 10)
	case '#':
		if v.Int != 0 {
			return "#t"
		}
		return "#f"
	case '$':
		return string(resp.AppendQuoted(nil, v.Text))
	case '=', '!':
		return string(resp.AppendQuoted([]byte{v.Kind}, v.Text))
	case '*', '%', '~', '>':
		opening, closing := brackets(v.Kind)
		return opening + strings.Join(formatEach(v.Elems), " ") + closing
	default:
		return string(v.Kind) + string(v.Text)
	}
}

func formatEach(values []resp.Value) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = Format(v)
	}
	return texts
}

func brackets(kind byte) (opening, closing string) {
	switch kind {
	case '*':
		return "[", "]"
	case '%':
		return "{", "}"
	default:
		return string(kind) + "[", "]"
	}
}

func isError(v resp.Value) bool { return v.Kind == '-' || v.Kind == '!' }
