// Package geo places points on a spherical Earth, packs them into hashes, and
// says which ranges of hashes to look through for the points in an area.
//
// Hashes and distances are stored and replicated, so they must not depend on
// the processor. Go may fuse a product with a sum on some; a conversion to
// float64 around the product is there to forbid that.
//
// The package keeps no state, and any goroutine may call it.
package geo

import "math"

// The map is the square of the Web Mercator projection, which leaves out the poles.
const (
	maxLon = 180
	maxLat = 85.05112878
)

const (
	earthRadius = 6372797.560856 // in meters
	degree      = math.Pi / 180
)

// Point is a longitude and a latitude, in degrees.
type Point struct{ Lon, Lat float64 }

// Valid reports whether p is on the map. The rest of the package takes only such points.
func (p Point) Valid() bool { return math.Abs(p.Lon) <= maxLon && math.Abs(p.Lat) <= maxLat }

// Distance returns the length in meters of the shortest way over the surface from p to q.
func Distance(p, q Point) float64 {
	east := sin(arc(p.Lon, q.Lon) / 2)
	if east == 0 {
		return meridianDistance(p.Lat, q.Lat)
	}
	north := sin(arc(p.Lat, q.Lat) / 2)
	haversine := float64(north*north) + float64(cos(radians(p.Lat))*cos(radians(q.Lat))*east*east)
	// Between antipodes, rounding can take the sum past 1.
	return 2 * earthRadius * asin(math.Sqrt(min(haversine, 1)))
}

// meridianDistance returns the meters between two latitudes.
func meridianDistance(from, to float64) float64 { return earthRadius * math.Abs(arc(from, to)) }

// arc returns the radians between two angles in degrees.
func arc(from, to float64) float64 { return radians(to) - radians(from) }

func radians(degrees float64) float64 { return float64(degrees * degree) }
