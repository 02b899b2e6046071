// Package hllcmd holds the hyperloglog commands.
package hllcmd

import . "gyre/internal/command"

// Commands declares the family.
func Commands() Group { return Group{Name: "hyperloglog"} }
