package geocmd

import (
	. "gyre/internal/command"
	"gyre/internal/geo"
)

func geopos(c *Call) error {
	return eachPosition(c, c.Out.NullArray, func(p geo.Point) { writePoint(c.Out, p) })
}

func geohash(c *Call) error {
	return eachPosition(c, c.Out.Null, func(p geo.Point) {
		// Clients expect eleven characters, and a score has the bits for ten.
		c.Out.Bulk(append(geo.AppendGeohash(make([]byte, 0, 11), p), '0'))
	})
}

// eachPosition replies with an array that has an element for each member named.
func eachPosition(c *Call, missing func(), found func(geo.Point)) error {
	z, err := readIndex(c, 1)
	if err != nil {
		return err
	}
	c.Out.Array(len(c.Args) - 2)
	for _, member := range c.Args[2:] {
		if p, ok := position(&z, member); ok {
			found(p)
		} else {
			missing()
		}
	}
	return nil
}

func geodist(c *Call) (err error) {
	unit := 1.0
	if len(c.Args) > 5 {
		return ErrSyntax
	}
	if len(c.Args) == 5 {
		if unit, err = unitArg(c, 4); err != nil {
			return err
		}
	}
	z, err := readIndex(c, 1)
	if err != nil {
		return err
	}
	from, hasFrom := position(&z, c.Args[2])
	to, hasTo := position(&z, c.Args[3])
	if !hasFrom || !hasTo {
		return c.Null()
	}
	writeDistance(c.Out, geo.Distance(from, to)/unit)
	return nil
}
