// Package streamcmd holds the stream commands.
package streamcmd

import . "gyre/internal/command"

// Commands declares the family.
func Commands() Group { return Group{Name: "stream"} }
