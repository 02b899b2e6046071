// Package zsetcmd holds the zset commands.
package zsetcmd

import . "gyre/internal/command"

// Commands declares the family.
func Commands() Group { return Group{Name: "sorted-set"} }
