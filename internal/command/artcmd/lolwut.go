// Package artcmd holds LOLWUT, which draws a picture and names the version.
package artcmd

import (
	"math"
	"strings"

	. "gyre/internal/command"
	"gyre/internal/version"
)

// Commands declares the family.
func Commands() Group {
	return Group{Name: "server", Specs: []Spec{
		{Name: "lolwut", Arity: -1, Flags: ReadOnly | Fast, Run: lolwut,
			Since: "5.0.0", Syntax: "[VERSION version]", Summary: "Draws a gyre, with an arm for each version up to 8, and names the server."},
	}}
}

// lolwut ignores the arguments that it does not know, as Redis 7.2 does.
func lolwut(c *Call) error {
	const most = 8
	arms := int64(2)
	if len(c.Args) >= 3 && Is(c.Args[1], "version") {
		n, err := c.IntArg(2)
		if err != nil {
			return err
		}
		arms = min(max(n, 1), most)
	}
	c.Out.Verbatim("txt", gyre(float64(arms))+"Gyre "+version.Gyre+", Redis ver. "+version.Redis+"\n")
	return nil
}

// gyre draws a spiral that fades towards its rim.
func gyre(arms float64) string {
	const (
		radius = 11 // in lines, each as high as two characters are wide
		twist  = 5  // radians from the centre to the rim
		shades = " .:-=+*#%@"
	)
	var picture strings.Builder
	for row := -radius + 1; row < radius; row++ {
		var line []byte
		for column := -2 * radius; column <= 2*radius; column++ {
			x, y := float64(column)/(2*radius), float64(row)/radius
			r := math.Hypot(x, y)
			wave := (1 + math.Cos(arms*(math.Atan2(y, x)+twist*r))) / 2
			line = append(line, shades[int(math.Round(wave*max(1-r*r*r, 0)*float64(len(shades)-1)))])
		}
		picture.WriteString(strings.TrimRight(string(line), " ") + "\n")
	}
	return picture.String()
}
