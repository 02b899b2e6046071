package geocmd

import (
	. "gyre/internal/command"
	"gyre/internal/geo"
	"gyre/internal/num"
	"gyre/keyspace"
)

// origin is a way to give the center of a search.
type origin uint8

const (
	unstated origin = iota
	fromPoint
	fromMember
)

type shape uint8

const (
	noShape shape = iota
	circle
	box
)

// order is the sign that a comparison of distances gets, or zero for no sorting.
type order int

const (
	unsorted      order = 0
	nearestFirst  order = 1
	farthestFirst order = -1
)

// form is what sets the six searching commands apart.
type form struct {
	// center is unstated for GEOSEARCH and GEOSEARCHSTORE, which take the area
	// as options. The others have a center and a radius right after the key.
	center origin
	writes bool
}

func (f form) isGeosearch() bool { return f.center == unstated }

// query is a parsed search.
type query struct {
	form
	source keyspace.SortedSet

	origin        origin
	point         geo.Point
	shape         shape
	width, height float64 // in meters; of a circle, both are the radius
	unit          float64 // in meters

	order order
	count int  // zero for all
	any   bool // the first matches found will do

	withDistance, withHash, withPoint bool

	destination    int // the index of the argument, or zero to reply with the matches
	storeDistances bool
}

// parse opens the source as it goes, because its errors come before those of the arguments.
func (q *query) parse(c *Call) (err error) {
	i := 1
	if q.isGeosearch() && q.writes {
		q.destination, i = 1, 2
	}
	if q.source, err = readIndex(c, i); err != nil {
		return err
	}
	i++
	if !q.isGeosearch() {
		if i, err = q.parseFixedCircle(c, i); err != nil {
			return err
		}
	}
	for i < len(c.Args) {
		if i, err = q.parseOption(c, i); err != nil {
			return err
		}
	}
	if q.count > 0 && q.order == unsorted && !q.any {
		q.order = nearestFirst
	}
	return q.check(c)
}

// This and the other parse methods start at argument i and return the index of the next.
func (q *query) parseFixedCircle(c *Call, i int) (next int, err error) {
	if i, err = q.parseCenter(c, i, q.center); err != nil {
		return 0, err
	}
	if q.origin == fromMember && !q.source.Exists() {
		return i + 2, nil // Redis does not look at the radius.
	}
	return q.parseRadius(c, i)
}

func (q *query) parseOption(c *Call, i int) (next int, err error) {
	arg, left := c.Args[i], len(c.Args)-i-1
	switch {
	case Is(arg, "withdist"):
		q.withDistance = true
	case Is(arg, "withhash"):
		q.withHash = true
	case Is(arg, "withcoord"):
		q.withPoint = true
	case Is(arg, "asc"):
		q.order = nearestFirst
	case Is(arg, "desc"):
		q.order = farthestFirst
	case Is(arg, "any"):
		q.any = true
	case Is(arg, "count") && left >= 1:
		return q.parseCount(c, i+1)
	case q.isGeosearch():
		return q.parseGeosearchOption(c, i)
	case q.writes && left >= 1 && (Is(arg, "store") || Is(arg, "storedist")):
		q.destination, q.storeDistances = i+1, Is(arg, "storedist")
		return i + 2, nil
	default:
		return 0, ErrSyntax
	}
	return i + 1, nil
}

func (q *query) parseGeosearchOption(c *Call, i int) (next int, err error) {
	switch arg, left := c.Args[i], len(c.Args)-i-1; {
	case Is(arg, "frommember") && left >= 1 && q.origin != fromPoint:
		return q.parseCenter(c, i+1, fromMember)
	case Is(arg, "fromlonlat") && left >= 2 && q.origin != fromMember:
		return q.parseCenter(c, i+1, fromPoint)
	case Is(arg, "byradius") && left >= 2 && q.shape != box:
		return q.parseRadius(c, i+1)
	case Is(arg, "bybox") && left >= 3 && q.shape != circle:
		return q.parseBox(c, i+1)
	case Is(arg, "storedist") && q.writes:
		q.storeDistances = true
		return i + 1, nil
	}
	return 0, ErrSyntax
}

func (q *query) parseCenter(c *Call, i int, from origin) (next int, err error) {
	if q.origin = from; from == fromPoint {
		q.point, err = pointArg(c, i)
		return i + 2, err
	}
	var found bool
	if q.point, found = position(&q.source, c.Args[i]); !found && q.source.Exists() {
		return 0, Error("ERR could not decode requested zset member")
	}
	return i + 1, nil
}

func (q *query) parseRadius(c *Call, i int) (next int, err error) {
	radius, ok := num.ParseFloat(c.Args[i])
	switch {
	case !ok:
		return 0, Error("ERR need numeric radius")
	case radius < 0:
		return 0, Error("ERR radius cannot be negative")
	}
	return q.parseUnit(c, i+1, circle, radius, radius)
}

func (q *query) parseBox(c *Call, i int) (next int, err error) {
	width, hasWidth := num.ParseFloat(c.Args[i])
	height, hasHeight := num.ParseFloat(c.Args[i+1])
	switch {
	case !hasWidth:
		return 0, Error("ERR need numeric width")
	case !hasHeight:
		return 0, Error("ERR need numeric height")
	case width < 0 || height < 0:
		return 0, Error("ERR height or width cannot be negative")
	}
	return q.parseUnit(c, i+2, box, width, height)
}

// parseUnit completes a shape whose size is in that unit.
func (q *query) parseUnit(c *Call, i int, s shape, width, height float64) (next int, err error) {
	q.unit, err = unitArg(c, i)
	q.shape, q.width, q.height = s, width*q.unit, height*q.unit
	return i + 1, err
}

func (q *query) parseCount(c *Call, i int) (next int, err error) {
	n, err := c.IntArg(i)
	if err == nil && n <= 0 {
		err = Error("ERR COUNT must be > 0")
	}
	q.count = int(n)
	return i + 1, err
}

// check refuses options that are missing or do not go together.
func (q *query) check(c *Call) error {
	const noDetails = " is not compatible with WITHDIST, WITHHASH and WITHCOORD options"
	clash := q.destination != 0 && q.details() > 0
	switch {
	case clash && q.isGeosearch():
		return Error("ERR GEOSEARCHSTORE" + noDetails)
	case clash:
		return Error("ERR STORE option in GEORADIUS" + noDetails)
	case q.origin == unstated:
		return Errorf("ERR exactly one of FROMMEMBER or FROMLONLAT can be specified for %s", c.Args[0])
	case q.shape == noShape && q.isGeosearch():
		return Errorf("ERR exactly one of BYRADIUS and BYBOX can be specified for %s", c.Args[0])
	case q.any && q.count == 0:
		return Error("ERR the ANY argument requires COUNT argument")
	}
	return nil
}

// details returns the number of things to tell about a match besides its name.
func (q *query) details() (n int) {
	for _, wanted := range [...]bool{q.withDistance, q.withHash, q.withPoint} {
		if wanted {
			n++
		}
	}
	return n
}

func (q *query) area() geo.Area {
	if q.shape == box {
		return geo.Box(q.point, q.width, q.height)
	}
	return geo.Circle(q.point, q.width)
}
