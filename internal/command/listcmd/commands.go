// Package listcmd holds the list commands.
package listcmd

import . "gyre/internal/command"

// Commands declares the family.
func Commands() Group { return Group{Name: "list"} }
