package geo

// Hash names one cell of a grid of 2^26 columns and as many rows, each less
// than a meter across. The bits of the column and the row alternate, so every
// cell of a coarser grid is one range of hashes.
//
// The map's east and north edges fall in a column and a row just past the grid.
type Hash uint64

// finest is the level of the grid of hashes. A grid of level n has 2^n cells a side.
const finest = 26

// Hash returns the hash of the cell that p is in.
func (p Point) Hash() Hash {
	return weave(meridians.cell(p.Lon, finest), parallels.cell(p.Lat, finest))
}

// Point returns the middle of h's cell, or the point on the map that is nearest to it.
func (h Hash) Point() Point {
	return Point{meridians.middle(gather(h >> 1)), parallels.middle(gather(h))}
}

// AppendGeohash appends the ten characters of p's standard geohash. That
// differs from a Hash in that its rows reach the poles.
func AppendGeohash(dst []byte, p Point) []byte {
	const (
		alphabet       = "0123456789bcdefghjkmnpqrstuvwxyz"
		poleToPole     = axis(90)
		level, perChar = 25, 5
	)
	h := weave(meridians.cell(p.Lon, level), poleToPole.cell(p.Lat, level))
	for shift := 2*level - perChar; shift >= 0; shift -= perChar {
		dst = append(dst, alphabet[h>>shift%(1<<perChar)])
	}
	return dst
}

// An axis runs from minus its value to plus its value, in degrees.
type axis float64

const (
	meridians axis = maxLon
	parallels axis = maxLat
)

// cell returns the number of the cell that holds a coordinate.
func (a axis) cell(degrees float64, level int) uint32 {
	return uint32((degrees + float64(a)) / float64(2*a) * float64(int(1)<<level))
}

// edge returns the coordinate at which a cell begins.
func (a axis) edge(cell float64, level int) float64 {
	return float64(cell/float64(int(1)<<level)*float64(2*a)) - float64(a)
}

func (a axis) middle(cell uint32) float64 {
	return min((a.edge(float64(cell), finest)+a.edge(float64(cell)+1, finest))/2, float64(a))
}

func weave(column, row uint32) Hash { return spread(column)<<1 | spread(row) }

// spread moves bit i to bit 2i.
func spread(n uint32) Hash {
	h := Hash(n)
	h = (h | h<<16) & 0x0000ffff0000ffff
	h = (h | h<<8) & 0x00ff00ff00ff00ff
	h = (h | h<<4) & 0x0f0f0f0f0f0f0f0f
	h = (h | h<<2) & 0x3333333333333333
	return (h | h<<1) & 0x5555555555555555
}

// gather moves bit 2i to bit i, and drops the odd bits.
func gather(h Hash) uint32 {
	h &= 0x5555555555555555
	h = (h | h>>1) & 0x3333333333333333
	h = (h | h>>2) & 0x0f0f0f0f0f0f0f0f
	h = (h | h>>4) & 0x00ff00ff00ff00ff
	h = (h | h>>8) & 0x0000ffff0000ffff
	return uint32(h | h>>16)
}
