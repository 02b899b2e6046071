package cli

import (
	"bytes"
	"fmt"
	"strconv"

	"gyre/resp"
)

func isError(v resp.Value) bool { return v.Kind == '-' || v.Kind == '!' }

func (o *Options) format(v resp.Value) []byte {
	if o.Raw {
		return append(o.appendRaw(nil, v), o.ReplyEnd...)
	}
	return append(appendTyped(nil, v, 0), '\n')
}

// formatPush is format, with a short form for the news that tracked keys have changed.
func (o *Options) formatPush(v resp.Value) []byte {
	if o.Raw || len(v.Elems) != 2 || string(v.Elems[0].Text) != "invalidate" || v.Elems[1].Null {
		return o.format(v)
	}
	var keys [][]byte
	for _, key := range v.Elems[1].Elems {
		keys = append(keys, fmt.Appendf(nil, "'%s'", key.Text))
	}
	return fmt.Appendf(nil, "-> invalidate: %s\n", bytes.Join(keys, []byte(", ")))
}

// appendRaw appends the values alone, with all nesting flattened.
func (o *Options) appendRaw(dst []byte, v resp.Value) []byte {
	for i, elem := range v.Elems {
		if v.Kind == '%' && i%2 == 1 {
			dst = append(dst, ' ')
		} else if i > 0 {
			dst = append(dst, o.ElementSeparator...)
		}
		dst = o.appendRaw(dst, elem)
	}
	dst = appendScalar(dst, v)
	if isError(v) {
		dst = append(dst, '\n')
	}
	return dst
}

// appendScalar appends nothing for a null or an aggregate.
func appendScalar(dst []byte, v resp.Value) []byte {
	switch v.Kind {
	case ':':
		return strconv.AppendInt(dst, v.Int, 10)
	case '#':
		return fmt.Appendf(dst, "(%t)", v.Int != 0)
	case '=':
		return append(dst, v.Text[min(len("txt:"), len(v.Text)):]...)
	}
	return append(dst, v.Text...)
}

// appendTyped appends the form meant for people. The value starts at a column,
// to which its later lines are indented. Its last line is left open.
func appendTyped(dst []byte, v resp.Value, column int) []byte {
	if v.Null {
		return append(dst, "(nil)"...)
	}
	label := ""
	switch v.Kind {
	case '$':
		return resp.AppendQuoted(dst, v.Text)
	case '*':
		return appendEntries(dst, v, column, ')', "array")
	case '>':
		return appendEntries(dst, v, column, ')', "push")
	case '~':
		return appendEntries(dst, v, column, '~', "set")
	case '%':
		return appendEntries(dst, v, column, '#', "hash")
	case '-', '!':
		label = "(error) "
	case ':':
		label = "(integer) "
	case ',':
		label = "(double) "
	case '(':
		label = "(big number) "
	}
	return appendScalar(append(dst, label...), v)
}

func appendEntries(dst []byte, v resp.Value, column int, mark byte, noun string) []byte {
	count, size := entries(v)
	if count == 0 {
		return fmt.Appendf(dst, "(empty %s)", noun)
	}
	digits := len(strconv.Itoa(count))
	inner := column + digits + len(") ")
	for n := range count {
		if n > 0 {
			dst = appendNewLine(dst, column)
		}
		entry := v.Elems[n*size:][:size]
		dst = appendTyped(fmt.Appendf(dst, "%*d%c ", digits, n+1, mark), entry[0], inner)
		for _, value := range entry[1:] {
			if dst = append(dst, " => "...); hasSeveralEntries(value) {
				dst = appendNewLine(dst, inner)
			}
			dst = appendTyped(dst, value, inner)
		}
	}
	return dst
}

func appendNewLine(dst []byte, column int) []byte {
	return fmt.Appendf(dst, "\n%*s", column, "")
}

// entries returns how many numbered entries a value has, and how many elements make one.
func entries(v resp.Value) (count, size int) {
	if v.Kind == '%' {
		return len(v.Elems) / 2, 2
	}
	return len(v.Elems), 1
}

// hasSeveralEntries looks through aggregates that wrap a single value.
func hasSeveralEntries(v resp.Value) bool {
	count, size := entries(v)
	return count > 1 || count == 1 && hasSeveralEntries(v.Elems[size-1])
}
