// Package stdlib holds the libraries of the Lua interpreter. Each Open function adds one to a State's globals.
// None of them reaches files, processes or bytecode.
package stdlib
