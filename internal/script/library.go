package script

import (
	"maps"
	"slices"
	"strings"

	"gyre/internal/command"
	"gyre/resp"
)

// library is the source that FUNCTION LOAD was given, and what that registered.
// It does not change once it is loaded.
type library struct {
	name      string
	source    []byte
	functions []*function
	labels    int // the bytes of their names and descriptions
}

type function struct {
	program
	library     *library
	description *string
	serial      int // among those of its interpreter
}

// libraries is a set of libraries that share an interpreter. The zero value is empty.
type libraries struct {
	vm        *vm
	byName    map[string]*library
	functions map[string]*function // by name in lower case
}

// function returns the function with a name in any case, or nil.
func (ls *libraries) function(name []byte) *function {
	return ls.functions[string(appendLower(make([]byte, 0, 64), name))]
}

func appendLower(dst, text []byte) []byte {
	for _, c := range text {
		if 'A' <= c && c <= 'Z' {
			c += 'a' - 'A'
		}
		dst = append(dst, c)
	}
	return dst
}

func (ls *libraries) sorted() []*library {
	return slices.SortedFunc(maps.Values(ls.byName), func(a, b *library) int { return strings.Compare(a.name, b.name) })
}

// merge adds libraries that do not clash with each other: all of them, or none.
func (ls *libraries) merge(added []*library, replace bool) error {
	replaced := map[*library]bool{}
	for _, lib := range added {
		if old := ls.byName[lib.name]; old != nil && !replace {
			return command.Errorf("ERR Library %s already exists", lib.name)
		} else if old != nil {
			replaced[old] = true
		}
	}
	for _, lib := range added {
		for _, f := range lib.functions {
			if old := ls.function([]byte(f.name)); old != nil && !replaced[old.library] {
				return command.Errorf("ERR Function %s already exists", f.name)
			}
		}
	}
	for old := range replaced {
		ls.remove(old)
	}
	for _, lib := range added {
		ls.add(lib)
	}
	return nil
}

func (ls *libraries) add(lib *library) {
	if ls.byName == nil {
		ls.byName, ls.functions = map[string]*library{}, map[string]*function{}
	}
	ls.byName[lib.name] = lib
	for _, f := range lib.functions {
		ls.functions[strings.ToLower(f.name)] = f
		ls.vm.keep(f, true)
	}
}

func (ls *libraries) remove(lib *library) {
	delete(ls.byName, lib.name)
	for _, f := range lib.functions {
		delete(ls.functions, strings.ToLower(f.name))
		ls.vm.keep(f, false)
	}
}

// describe writes the library's part of FUNCTION LIST.
func (lib *library) describe(w *resp.Writer, withCode bool) {
	if withCode {
		w.Map(4)
	} else {
		w.Map(3)
	}
	w.BulkString("library_name")
	w.BulkString(lib.name)
	w.BulkString("engine")
	w.BulkString(engineName)
	w.BulkString("functions")
	w.Array(len(lib.functions))
	for _, f := range lib.functions {
		f.describe(w)
	}
	if withCode {
		w.BulkString("library_code")
		w.Bulk(lib.source)
	}
}

func (f *function) describe(w *resp.Writer) {
	w.Map(3)
	w.BulkString("name")
	w.BulkString(f.name)
	w.BulkString("description")
	if f.description == nil {
		w.Null()
	} else {
		w.BulkString(*f.description)
	}
	w.BulkString("flags")
	mark, n := w.Defer(), 0
	for i, name := range flagNames {
		if f.flags.has(1 << i) {
			w.Simple(name)
			n++
		}
	}
	w.SetSet(mark, n)
}
