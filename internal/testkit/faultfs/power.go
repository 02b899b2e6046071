package faultfs

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
)

// PowerLoss writes into another folder, which is empty or missing, what is
// durable now: nothing that was written, created, renamed or removed since its
// file or folder was last synced. The file system itself carries on.
func (f *FS) PowerLoss(into string) error { return f.image(into, nil) }

// PartialPowerLoss is PowerLoss where some unsynced changes had reached the
// disk: any of those to names, and each file's up to some byte. In place of the
// bytes after that, a file may have zeros.
func (f *FS) PartialPowerLoss(into string, seed uint64) error {
	return f.image(into, rand.New(rand.NewPCG(seed, 0)))
}

func (f *FS) image(into string, luck *rand.Rand) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	o := outage{luck: luck}
	for _, r := range f.relinks {
		if luck != nil && luck.IntN(2) == 0 {
			o.relinks = append(o.relinks, r)
		}
	}
	return o.write(into, f.top)
}

// outage is one power loss. Without luck, nothing unsynced survives it.
type outage struct {
	luck    *rand.Rand
	relinks []relink // that survive
}

func (o outage) write(path string, n *node) error {
	if n.names == nil {
		return os.WriteFile(path, o.contents(n), 0o666)
	}
	if err := os.MkdirAll(path, 0o755); err != nil {
		return err
	}
	names := maps.Clone(n.syncedNames)
	for _, r := range o.relinks {
		for _, l := range r.links {
			if l.folder == n {
				l.bind(names, r.time)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		if child := names[name].node; child != nil {
			if err := o.write(filepath.Join(path, name), child); err != nil {
				return err
			}
		}
	}
	return nil
}

func (o outage) contents(n *node) []byte {
	if o.luck == nil {
		return n.synced
	}
	contents, whole := bytes.Clone(n.synced), o.luck.IntN(len(n.edits)+1)
	for _, e := range n.edits[:whole] {
		contents = e.apply(contents)
	}
	if whole == len(n.edits) || len(n.edits[whole].data) == 0 {
		return contents
	}
	torn := n.edits[whole]
	kept := o.luck.IntN(len(torn.data))
	contents = edit{end: torn.end - len(torn.data) + kept, data: torn.data[:kept]}.apply(contents)
	if o.luck.IntN(2) == 0 {
		contents = edit{end: torn.end}.apply(contents)
	}
	return contents
}
