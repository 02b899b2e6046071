package info

// Rate follows how fast a counter has grown lately. The zero value is ready.
type Rate struct {
	samples [16]sample
	next    int
}

type sample struct{ millis, count int64 }

// window is how far back a rate looks, in milliseconds.
const window = 1600

// Sample notes the counter's value at a time.
func (r *Rate) Sample(millis, count int64) {
	r.samples[r.next] = sample{millis, count}
	r.next = (r.next + 1) % len(r.samples)
}

// PerSecond returns the growth over the latest samples.
func (r *Rate) PerSecond() float64 {
	newest := r.samples[(r.next+len(r.samples)-1)%len(r.samples)]
	for i := range r.samples {
		s := r.samples[(r.next+i)%len(r.samples)]
		if elapsed := newest.millis - s.millis; 0 < elapsed && elapsed <= window {
			return float64(newest.count-s.count) * 1000 / float64(elapsed)
		}
	}
	return 0
}
