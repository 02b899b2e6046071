// Package modulecmd answers MODULE as a Redis that has no modules and can load
// none, which is how clients find out that JSON, search and the like are absent.
package modulecmd

import (
	. "gyre/internal/command"
	"gyre/internal/logging"
)

const (
	errDisabled Error = `ERR MODULE command not allowed. If the enable-module-command option is set to "local", ` +
		"you can run it from a local connection, otherwise you need to set this option in the configuration file, " +
		"and then restart the server."
	errLoad   Error = "ERR Error loading the extension. Please check the server logs."
	errUnload Error = "ERR Error unloading module: no such module with that name"
)

// Commands declares the family. Allowed applies enable-module-command to a caller.
func Commands(allowed func(*Call) bool, log *logging.Logger) Group {
	const change = Admin | NoScript | NoAsyncLoading
	load := func(c *Call) error {
		if !allowed(c) {
			return errDisabled
		}
		log.Warningf("Module %s was not loaded: Gyre has no modules", Excerpt(c.Args[2], 256))
		return errLoad
	}
	unload := func(c *Call) error {
		if !allowed(c) {
			return errDisabled
		}
		return errUnload
	}
	return Group{Name: "server", Specs: []Spec{
		{Name: "module", Arity: -2, Since: "4.0.0", Summary: "Concerns modules, of which Gyre has none."},
		{Name: "module|list", Arity: 2, Flags: Admin | NoScript, Run: list, Tips: Unordered,
			Since: "4.0.0", Summary: "Gives an empty list: Gyre has no modules."},
		{Name: "module|load", Arity: -3, Flags: change, Run: load,
			Since: "4.0.0", Syntax: "path [arg ...]", Summary: "Fails: Gyre cannot load modules."},
		{Name: "module|loadex", Arity: -3, Flags: change, Run: load,
			Since: "7.0.0", Syntax: "path [CONFIG name value] ... [ARGS args ...]", Summary: "Fails: Gyre cannot load modules."},
		{Name: "module|unload", Arity: 3, Flags: change, Run: unload,
			Since: "4.0.0", Syntax: "name", Summary: "Fails: no module is loaded."},
		Help("module", "5.0.0"),
	}}
}

func list(c *Call) error { return c.Strings(nil) }
