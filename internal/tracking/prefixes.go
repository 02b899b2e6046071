package tracking

import (
	"iter"
	"maps"
	"slices"
	"strings"

	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/internal/roster"
)

// prefixes knows which clients follow which prefixes. The zero value is empty.
type prefixes struct {
	followers roster.Roster[string, *client.Client]
	sorted    map[*client.Client][]string
	// A key is looked up once for each length in use, however many prefixes there are.
	lengths  []int       // in rising order
	ofLength map[int]int // how many prefixes, counted once for each follower
}

func (p *prefixes) join(cl *client.Client, added []string) {
	if p.sorted == nil {
		p.sorted, p.ofLength = map[*client.Client][]string{}, map[int]int{}
	}
	for _, prefix := range slices.Sorted(slices.Values(added)) {
		if !p.followers.Join(prefix, cl) {
			continue
		}
		cl.Charge(client.Prefixes, len(prefix))
		i, _ := slices.BinarySearch(p.sorted[cl], prefix)
		p.sorted[cl] = slices.Insert(p.sorted[cl], i, prefix)
		p.ofLength[len(prefix)]++
		if i, found := slices.BinarySearch(p.lengths, len(prefix)); !found {
			p.lengths = slices.Insert(p.lengths, i, len(prefix))
		}
	}
}

func (p *prefixes) leaveAll(cl *client.Client) {
	for _, prefix := range p.sorted[cl] {
		if p.ofLength[len(prefix)]--; p.ofLength[len(prefix)] == 0 {
			delete(p.ofLength, len(prefix))
		}
	}
	if len(p.ofLength) < len(p.lengths) {
		p.lengths = slices.Sorted(maps.Keys(p.ofLength))
	}
	delete(p.sorted, cl)
	p.followers.LeaveAll(cl)
	cl.RefundAll(client.Prefixes)
}

// lengthsIn yields the length of each prefix of a key that has followers.
func (p *prefixes) lengthsIn(key []byte) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, n := range p.lengths {
			if n > len(key) || p.followers.Count(string(key[:n])) > 0 && !yield(n) {
				return
			}
		}
	}
}

// checkOverlap reports the first of some new prefixes that overlaps with an existing one, or with a later one.
// The existing ones are sorted.
func checkOverlap(added, existing []string) error {
	const message = "ERR Prefix '%s' overlaps with %s prefix '%s'. Prefixes for a single client must not overlap."
	clashing := overlapping(added)
	for i, prefix := range added {
		overlaps := func(other string) bool { return strings.HasPrefix(prefix, other) || strings.HasPrefix(other, prefix) }
		// BCAST without a prefix adds the empty one unchecked. No others overlap, so only neighbours can match.
		at, _ := slices.BinarySearch(existing, prefix)
		for _, j := range [...]int{0, at - 1, at} {
			if j >= 0 && j < len(existing) && overlaps(existing[j]) {
				return command.Errorf(message, prefix, "an existing", existing[j])
			}
		}
		if later := added[i+1:]; clashing[prefix] {
			return command.Errorf(message, prefix, "another provided", later[slices.IndexFunc(later, overlaps)])
		}
	}
	return nil
}

// overlapping returns the prefixes that start another, or start with one.
func overlapping(all []string) map[string]bool {
	found, root := map[string]bool{}, ""
	for i, prefix := range slices.Sorted(slices.Values(all)) {
		if i > 0 && strings.HasPrefix(prefix, root) {
			found[root], found[prefix] = true, true
		} else {
			root = prefix
		}
	}
	return found
}
