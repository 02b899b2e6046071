// Package sortcmd holds the sort commands.
package sortcmd

import . "gyre/internal/command"

// Commands declares the family.
func Commands() Group { return Group{Name: "generic"} }
