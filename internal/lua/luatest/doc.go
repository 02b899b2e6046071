// Package luatest holds only tests. They run the same chunks in this interpreter and
// in a real one, lua5.1 or Redis, and compare every result and error message.
//
// The chunks are the lines of the files in testdata, and programs generated from a seed.
// For a longer run on other programs:
//
//	go test ./internal/lua/luatest -scale 100 -seed 7
package luatest
