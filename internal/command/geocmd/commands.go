// Package geocmd holds the geo commands.
package geocmd

import . "gyre/internal/command"

// Commands declares the family.
func Commands() Group { return Group{Name: "geo"} }
