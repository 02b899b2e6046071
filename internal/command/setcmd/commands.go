// Package setcmd holds the set commands.
package setcmd

import . "gyre/internal/command"

// Commands declares the family.
func Commands() Group { return Group{Name: "set"} }
