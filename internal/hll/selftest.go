package hll

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
)

// SelfTest checks the packing of registers, that the two forms agree, and that
// estimates up to a million are close. It is seeded, so it never fails by chance.
func SelfTest(sparseLimit int64) error {
	random := rand.New(rand.NewPCG(1, 2))
	return errors.Join(testPacking(random), testEstimates(random, sparseLimit))
}

// testPacking writes registers one at a time and reads them in groups.
func testPacking(random *rand.Rand) error {
	var d dense
	var want [registers]uint8
	for range 8 * registers {
		i, rank := random.IntN(registers), uint8(random.IntN(rankMask+1))
		d.raise(i, rank)
		want[i] = max(want[i], rank)
	}
	for i, rank := range want {
		if got := uint8(d.group(i/groupSize) >> (i % groupSize * 8)); got != rank {
			return fmt.Errorf("register %d holds %d and not %d", i, got, rank)
		}
	}
	return nil
}

func testEstimates(random *rand.Rand, sparseLimit int64) error {
	var usual, alwaysDense Editor
	usual.Begin(nil, sparseLimit)
	alwaysDense.Begin(nil, 0)
	element := make([]byte, 8)
	for n, nextCheck := int64(1), int64(1); n <= 1e6; n++ {
		binary.LittleEndian.PutUint64(element, random.Uint64())
		for _, e := range [...]*Editor{&usual, &alwaysDense} {
			if _, err := e.Add(element); err != nil {
				return err
			}
		}
		if n < nextCheck {
			continue
		}
		nextCheck *= 10
		// An element adds three bytes at most.
		if usual.sketch.IsDense() && int64(len(empty))+3*n <= sparseLimit && n <= registers {
			return fmt.Errorf("%d elements made the sketch dense", n)
		}
		if err := compareEstimates(n, usual.sketch, alwaysDense.sketch); err != nil {
			return err
		}
	}
	return nil
}

func compareEstimates(n int64, a, b Sketch) error {
	x, errA := a.Count()
	y, errB := b.Count()
	standardError := 1.04 / math.Sqrt(registers) * float64(n)
	if x != y || math.Abs(float64(x-n)) > math.Ceil(6*standardError) {
		return errors.Join(errA, errB, fmt.Errorf("the two forms count %d elements as %d and %d", n, x, y))
	}
	return nil
}
