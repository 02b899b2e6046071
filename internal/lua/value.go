package lua

import (
	"fmt"
	"math"
	"unsafe"
)

// Type is one of Lua's types.
type Type uint8

// The types. The only userdata is the light kind.
const (
	TypeNil Type = iota
	TypeBoolean
	TypeString
	TypeTable
	TypeFunction
	TypeUserdata
	TypeThread
	TypeNumber
)

// String returns what Lua's type function does.
func (t Type) String() string {
	return [...]string{"nil", "boolean", "string", "table", "function", "userdata", "thread", "number"}[t]
}

// Value is any Lua value; the zero Value is nil. Compare Values with RawEqual: == tells equal strings apart.
//
// A number is the complement of its IEEE bits. That leaves the words below minNumber, NaNs that arithmetic
// never produces, for the rest: 0 to 2 are nil, false and true, and any other is a Type above a payload
// (a string's length, a userdata's identity), with ptr at the bytes or the object.
type Value struct {
	ptr  unsafe.Pointer
	word uint64
}

const (
	wordFalse    = 1
	wordTrue     = 2
	typeShift    = 40
	payloadMask  = 1<<typeShift - 1
	wordString   = uint64(TypeString) << typeShift
	wordTable    = uint64(TypeTable) << typeShift
	wordFunction = uint64(TypeFunction) << typeShift
	wordUserdata = uint64(TypeUserdata) << typeShift
	wordThread   = uint64(TypeThread) << typeShift
	minNumber    = 1<<51 - 1
)

// The values that need no constructor.
var (
	Nil   = Value{}
	False = Value{word: wordFalse}
	True  = Value{word: wordTrue}
)

// Bool returns b as a Value.
func Bool(b bool) Value {
	if b {
		return Value{word: wordTrue}
	}
	return Value{word: wordFalse}
}

// Number returns f as a Value. A NaN keeps only its sign.
func Number(f float64) Value {
	if math.IsNaN(f) {
		return Value{word: ^(math.Float64bits(f)&(1<<63) | 0x7ff8<<48)}
	}
	return number(f)
}

// number is Number for the results of arithmetic, whose NaNs have no payload.
func number(f float64) Value { return Value{word: ^math.Float64bits(f)} }

// Int returns n as a number.
func Int(n int) Value { return number(float64(n)) }

// String returns str as a Value, sharing its bytes. It charges nothing: see State.NewString.
func String(str string) Value {
	return Value{unsafe.Pointer(unsafe.StringData(str)), wordString | uint64(len(str))}
}

// LightUserdata returns the userdata with the given identity; 0 stands for C's NULL.
func LightUserdata(id uint32) Value { return Value{word: wordUserdata | uint64(id)} }

// Type returns the type of v.
func (v Value) Type() Type {
	switch {
	case v.IsNumber():
		return TypeNumber
	case v.word == wordFalse || v.word == wordTrue:
		return TypeBoolean
	}
	return Type(v.word >> typeShift)
}

// IsNil reports whether v is nil.
func (v Value) IsNil() bool { return v.word == 0 }

// IsNumber reports whether v's type is number.
func (v Value) IsNumber() bool { return v.word >= minNumber }

// IsString reports whether v's type is string.
func (v Value) IsString() bool { return v.word>>typeShift == uint64(TypeString) }

// Truthy reports whether v is neither nil nor false.
func (v Value) Truthy() bool { return v.word > wordFalse }

// Num returns the number that v must be.
func (v Value) Num() float64 { return math.Float64frombits(^v.word) }

// Str returns the string that v is, or "" if it has another type.
func (v Value) Str() string {
	if !v.IsString() {
		return ""
	}
	return v.str()
}

func (v Value) str() string { return unsafe.String((*byte)(v.ptr), v.word&payloadMask) }

// Table returns the table that v is, or nil.
func (v Value) Table() *Table {
	if v.word != wordTable {
		return nil
	}
	return (*Table)(v.ptr)
}

// Function returns the function that v is, or nil.
func (v Value) Function() *Function {
	if v.word != wordFunction {
		return nil
	}
	return (*Function)(v.ptr)
}

// Coroutine returns the coroutine that v is, or nil.
func (v Value) Coroutine() *Coroutine {
	if v.word != wordThread {
		return nil
	}
	return (*Coroutine)(v.ptr)
}

// ToNumber converts a number, or a string that spells one.
func (v Value) ToNumber() (float64, bool) {
	switch {
	case v.IsNumber():
		return v.Num(), true
	case v.IsString():
		return parseNumber(v.str())
	}
	return 0, false
}

// ToString converts a string or a number.
func (v Value) ToString() (string, bool) {
	switch {
	case v.IsString():
		return v.str(), true
	case v.IsNumber():
		return formatNumber(v.Num()), true
	}
	return "", false
}

// String returns what tostring does for a value without __tostring.
func (v Value) String() string {
	switch v.Type() {
	case TypeNil:
		return "nil"
	case TypeBoolean:
		return fmt.Sprint(v.Truthy())
	case TypeString, TypeNumber:
		str, _ := v.ToString()
		return str
	case TypeUserdata:
		if v.word == wordUserdata {
			return "userdata: (nil)"
		}
		return fmt.Sprintf("userdata: %#x", v.word&payloadMask)
	}
	return fmt.Sprintf("%s: %p", v.Type(), v.ptr)
}

// RawEqual is Lua's == without metamethods.
func RawEqual(a, b Value) bool {
	if a.IsNumber() {
		return a.Num() == b.Num() // any other type reads as a NaN
	}
	return a.word == b.word && (a.ptr == b.ptr || a.IsString() && a.str() == b.str())
}
