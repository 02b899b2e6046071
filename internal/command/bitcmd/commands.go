// Package bitcmd holds the bitmap commands.
package bitcmd

import . "gyre/internal/command"

// Commands declares the family.
func Commands() Group { return Group{Name: "bitmap"} }
