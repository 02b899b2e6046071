package geo

import "slices"

// Range is the hashes from From up to, but not including, To.
type Range struct{ From, To Hash }

// MaxRanges is the most ranges that cover an area.
const MaxRanges = 9

// AppendCover appends the ranges in which to look for the area's points: the
// center's cell in a grid about as coarse as the area is large, and those of
// its neighbors that the area reaches into. No two of them overlap.
//
// The grid and the order are the ones Redis picks, since they decide the order
// of an unsorted search, and what a search finds if it stops early. So are the
// gaps. A point exactly on the map's east or north edge is covered only from a
// center on that edge, a center there does not see across it, and an area that
// comes close to a pole may be covered in part.
func (a *Area) AppendCover(ranges []Range) []Range {
	lon, lat := a.extents()
	level := a.level()
	columns, rows := a.lanes(level)
	if level > 1 && (columns.fallShortOf(lon) || rows.fallShortOf(lat)) {
		level--
		columns, rows = a.lanes(level)
	}

	const west, south, same, east, north = -1, -1, 0, 1, 1
	start, shift := len(ranges), 2*(finest-level)
	for _, to := range [MaxRanges]struct{ x, y int }{
		{same, same}, {same, north}, {same, south}, {east, same}, {west, same},
		{east, north}, {west, north}, {east, south}, {west, south},
	} {
		if !columns.needs(to.x, lon) || !rows.needs(to.y, lat) {
			continue
		}
		cell := weave(columns.cell(to.x), rows.cell(to.y))
		if r := (Range{cell << shift, (cell + 1) << shift}); !slices.Contains(ranges[start:], r) {
			ranges = append(ranges, r)
		}
	}
	return ranges
}

// level returns that of the finest grid whose cells, at the equator, are at
// least twice as wide as the area's reach; or of a coarser one where meridians converge.
func (a *Area) level() int {
	const halfEquator = 20037726.37 // in meters, on the map
	reach, level := a.reach(), -1
	for ; reach < halfEquator && level < finest+2; reach *= 2 {
		level++
	}
	for _, latitude := range [...]float64{66, 80} {
		if max(a.center.Lat, -a.center.Lat) > latitude {
			level--
		}
	}
	return min(max(level, 1), finest)
}

// lanes are the column or the row that holds an area's center, and one on each side of it.
type lanes struct {
	axis   axis
	level  int
	center uint32
}

func (a *Area) lanes(level int) (columns, rows lanes) {
	return lanes{meridians, level, meridians.cell(a.center.Lon, level)},
		lanes{parallels, level, parallels.cell(a.center.Lat, level)}
}

// cell returns the number of the lane on a side: -1, 0 or 1. The grid wraps around.
func (l lanes) cell(side int) uint32 {
	if side == 0 {
		return l.center
	}
	return (l.center + uint32(side)) % (1 << l.level)
}

func (l lanes) extent(side int) extent {
	cell := float64(l.cell(side))
	return extent{l.axis.edge(cell, l.level), l.axis.edge(cell+1, l.level)}
}

func (l lanes) fallShortOf(e extent) bool {
	return l.extent(-1).low > e.low || l.extent(1).high < e.high
}

// needs reports whether e may reach into the lane on a side.
func (l lanes) needs(side int, e extent) bool {
	switch {
	case side == 0 || l.level == 1:
		return true
	case side < 0:
		return e.low <= l.extent(0).low
	default:
		return e.high >= l.extent(0).high
	}
}
