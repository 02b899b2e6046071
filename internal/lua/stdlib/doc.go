// Package stdlib holds the libraries of the Lua interpreter. [Open] adds them to a State's globals.
// None of them reaches files, processes or bytecode.
package stdlib
