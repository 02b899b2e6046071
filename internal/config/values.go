package config

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gyre/internal/num"
)

// value converts between one field of a Config and its text.
type value interface {
	// parse sets the field, or leaves it alone and gives Redis' reason.
	parse(text string) error
	// String returns the field as CONFIG GET shows it.
	String() string
	// syntax describes the accepted texts for --help.
	syntax() string
}

// refusal is a reason in Redis' exact words, which need not follow Go's
// conventions for errors.
type refusal string

func (r refusal) Error() string { return string(r) }

type textValue struct{ field *string }

func text(field *string) value { return textValue{field} }

func (v textValue) String() string { return *v.field }
func (textValue) syntax() string   { return "<text>" }

func (v textValue) parse(text string) error {
	*v.field = text
	return nil
}

type boolValue struct{ field *bool }

func boolean(field *bool) value { return boolValue{field} }

func (boolValue) syntax() string { return "yes|no" }

func (v boolValue) String() string {
	if *v.field {
		return "yes"
	}
	return "no"
}

func (v boolValue) parse(text string) error {
	text = strings.ToLower(text)
	if text != "yes" && text != "no" {
		return errors.New("argument must be 'yes' or 'no'")
	}
	*v.field = text == "yes"
	return nil
}

type enumValue struct {
	field   *string
	choices []string
}

func enum(field *string, choices ...string) value { return enumValue{field, choices} }

func (v enumValue) String() string { return *v.field }
func (v enumValue) syntax() string { return strings.Join(v.choices, "|") }

func (v enumValue) parse(text string) error {
	text = strings.ToLower(text)
	if !slices.Contains(v.choices, text) {
		return errors.New("argument(s) must be one of the following: " + strings.Join(v.choices, ", "))
	}
	*v.field = text
	return nil
}

// wordsValue is a set of choices. The first choice stands for none.
type wordsValue struct {
	field   *[]string
	choices []string
}

func (v wordsValue) syntax() string { return strings.Join(v.choices, "|") + " ..." }
func (v wordsValue) String() string { return cmp.Or(strings.Join(*v.field, " "), v.choices[0]) }

func (v wordsValue) parse(text string) error {
	words := strings.Split(text, " ")
	for i := range words {
		if err := enum(&words[i], v.choices...).parse(words[i]); err != nil {
			return err
		}
	}
	*v.field = slices.DeleteFunc(slices.Clone(v.choices[1:]), func(choice string) bool { return !slices.Contains(words, choice) })
	return nil
}

// notation is one way to write a number.
type notation struct {
	syntax    string
	base      int // of CONFIG GET and of the bounds in an error
	parse     func(string) (int64, bool)
	malformed refusal
}

type numberValue[T int | int64] struct {
	field    *T
	lo, hi   T
	notation notation
}

func integer[T int | int64](field *T, lo, hi T) value {
	parse := func(s string) (int64, bool) { return num.ParseInt([]byte(s)) }
	return numberValue[T]{field, lo, hi, notation{"<integer>", 10, parse, "argument couldn't be parsed into an integer"}}
}

func memory(field *int64, lo, hi int64) value {
	return numberValue[int64]{field, lo, hi, notation{"<bytes>", 10, num.ParseBytes, "argument must be a memory value"}}
}

func octal(field *int, lo, hi int) value {
	parse := func(s string) (int64, bool) {
		n, err := strconv.ParseInt(s, 8, 64)
		return n, err == nil
	}
	return numberValue[int]{field, lo, hi, notation{"<octal>", 8, parse, "argument couldn't be parsed as an octal number"}}
}

func (v numberValue[T]) String() string    { return v.format(*v.field) }
func (v numberValue[T]) syntax() string    { return v.notation.syntax }
func (v numberValue[T]) format(n T) string { return strconv.FormatInt(int64(n), v.notation.base) }

func (v numberValue[T]) parse(text string) error {
	n, ok := v.notation.parse(text)
	if !ok {
		return v.notation.malformed
	}
	if n < int64(v.lo) || n > int64(v.hi) {
		return fmt.Errorf("argument must be between %s and %s inclusive", v.format(v.lo), v.format(v.hi))
	}
	*v.field = T(n)
	return nil
}

// clampedValue is a number that is brought into a narrower range than it accepts.
type clampedValue struct {
	value
	lo, hi int64
}

func (v clampedValue) parse(text string) error {
	if err := v.value.parse(text); err != nil {
		return err
	}
	n, _ := num.ParseInt([]byte(v.String()))
	return v.value.parse(strconv.FormatInt(min(max(n, v.lo), v.hi), 10))
}
