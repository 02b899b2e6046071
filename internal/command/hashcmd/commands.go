// Package hashcmd holds the hash commands.
package hashcmd

import . "gyre/internal/command"

// Commands declares the family.
func Commands() Group { return Group{Name: "hash"} }
