package geo

import "math"

// Area is a part of the surface around a center.
type Area struct {
	center Point
	// The area extends this many meters each way from its center.
	across, along float64
	box           bool
}

// Circle returns the area within radius meters of center.
func Circle(center Point, radius float64) Area {
	return Area{center: center, across: radius, along: radius}
}

// Box returns an area of the given size in meters. Its width is the same at
// every latitude, so it spans more meridians on the side nearer a pole.
func Box(center Point, width, height float64) Area {
	return Area{center: center, across: width / 2, along: height / 2, box: true}
}

// Locate reports whether p is in the area and, if so, how many meters from its center.
func (a *Area) Locate(p Point) (distance float64, inside bool) {
	northward := meridianDistance(a.center.Lat, p.Lat)
	if a.box {
		if northward > a.along || Distance(p, Point{a.center.Lon, p.Lat}) > a.across {
			return 0, false
		}
		return Distance(a.center, p), true
	}
	// No way is shorter than its northward part. The meter allows for rounding.
	if northward > a.along+1 {
		return 0, false
	}
	distance = Distance(a.center, p)
	return distance, distance <= a.along
}

// reach returns the meters from the center to the farthest point, as if the Earth were flat.
func (a *Area) reach() float64 {
	if a.box {
		return math.Sqrt(float64(a.across*a.across) + float64(a.along*a.along))
	}
	return a.along
}

// extent is a range of longitudes or of latitudes. It may run off the map.
type extent struct{ low, high float64 }

// extents estimates the longitudes and latitudes that the area spans.
func (a *Area) extents() (lon, lat extent) {
	rise := a.along / earthRadius / degree
	lat = extent{a.center.Lat - rise, a.center.Lat + rise}
	poleward := lat.high
	if a.center.Lat < 0 {
		poleward = lat.low
	}
	run := a.across / earthRadius / cos(radians(math.Mod(poleward, 360))) / degree
	return extent{a.center.Lon - run, a.center.Lon + run}, lat
}
