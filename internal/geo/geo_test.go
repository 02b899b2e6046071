package geo

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func within(r *rand.Rand, limit float64) float64 { return (2*r.Float64() - 1) * limit }

func randomPoint(r *rand.Rand) Point { return Point{within(r, maxLon), within(r, maxLat)} }

func TestHashKeepsAPointWithinHalfAMeter(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for range 5000 {
		p := randomPoint(r)
		hash := p.Hash()
		require.Less(t, hash, Hash(1)<<52)
		require.Less(t, Distance(p, hash.Point()), 0.5, p)
		require.Equal(t, hash, hash.Point().Hash(), p)
		require.True(t, Hash(r.Uint64()).Point().Valid())
	}
}

func TestDistanceAgreesWithVectors(t *testing.T) {
	vector := func(p Point) (x, y, z float64) {
		lon, lat := p.Lon*math.Pi/180, p.Lat*math.Pi/180
		return math.Cos(lat) * math.Cos(lon), math.Cos(lat) * math.Sin(lon), math.Sin(lat)
	}
	r := rand.New(rand.NewPCG(2, 0))
	for range 5000 {
		p, q := randomPoint(r), randomPoint(r)
		px, py, pz := vector(p)
		qx, qy, qz := vector(q)
		require.InDelta(t, earthRadius*math.Acos(px*qx+py*qy+pz*qz), Distance(p, q), 1e-3, "%v %v", p, q)
		antipode := Point{p.Lon - math.Copysign(180, p.Lon), -p.Lat}
		require.InDelta(t, earthRadius*math.Pi, Distance(p, antipode), 1, p)
	}
}

func TestBoxIsMeasuredAlongEachParallel(t *testing.T) {
	box := Box(Point{0, 60}, 1000e3, 2000e3)
	for p, want := range map[Point]bool{{10, 68}: true, {10, 52}: false, {0, 68.9}: true, {0, 69.1}: false, {-7, 52}: true} {
		_, inside := box.Locate(p)
		assert.Equal(t, want, inside, p)
	}
}

func TestCoverHoldsEachPointOfAnAreaOnce(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 0))
	checked := 0
	for range 5000 {
		center, size := Point{within(r, maxLon), within(r, 70)}, math.Pow(1e6, r.Float64())
		area := Circle(center, size)
		if r.IntN(2) == 0 {
			area = Box(center, 2*size*r.Float64(), 2*size*r.Float64())
		}
		cover := area.AppendCover(nil)
		for range 20 {
			rise := size / earthRadius / degree
			hash := Point{math.Remainder(center.Lon+within(r, 2*rise), 360), center.Lat + within(r, rise)}.Hash()
			if _, inside := area.Locate(hash.Point()); inside {
				checked++
				require.Equal(t, 1, timesCovered(cover, hash), "%v in %+v", hash.Point(), area)
			}
		}
	}
	assert.Greater(t, checked, 20_000)
}

func TestEndlessAreaCoversTheMap(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 0))
	for _, size := range []float64{5e7, 1e300, math.Inf(1)} {
		for _, area := range []Area{Circle(randomPoint(r), size), Box(randomPoint(r), size, size)} {
			for range 50 {
				p := randomPoint(r)
				_, inside := area.Locate(p)
				require.True(t, inside)
				require.Equal(t, 1, timesCovered(area.AppendCover(nil), p.Hash()))
			}
		}
	}
}

func timesCovered(cover []Range, hash Hash) (n int) {
	for _, r := range cover {
		if r.From <= hash && hash < r.To {
			n++
		}
	}
	return n
}
