package faultfs

import (
	"os"
	"path/filepath"
	"slices"
)

// model knows what is durable, and the changes since, each with its time. Syncing
// a file makes its contents durable; its name is a matter for its folder.
type model struct {
	top     *node
	clock   int
	relinks []relink
}

// node is a file or a folder, whatever its name.
type node struct {
	synced []byte
	edits  []edit

	// These are nil for a file.
	names       map[string]*node
	syncedNames map[string]binding
}

// binding is what a name has stood for since a time. A removed name has no node.
type binding struct {
	node *node
	time int
}

// edit is a write of data that stops at end, or a truncation to end.
type edit struct {
	time, end int
	data      []byte
	isCut     bool
}

// relink is a creation, removal or rename. It survives whole or not at all.
type relink struct {
	time  int
	links []link
}

type link struct {
	place
	node *node
}

func newFolder() *node { return &node{names: map[string]*node{}, syncedNames: map[string]binding{}} }

// scan reads a real file or folder, as durable.
func scan(path string) (*node, error) {
	if info, err := os.Stat(path); err != nil {
		return nil, err
	} else if !info.IsDir() {
		data, err := os.ReadFile(path)
		return &node{synced: data}, err
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	folder := newFolder()
	for _, entry := range entries {
		n, err := scan(filepath.Join(path, entry.Name()))
		if err != nil {
			return nil, err
		}
		folder.names[entry.Name()], folder.syncedNames[entry.Name()] = n, binding{node: n}
	}
	return folder, nil
}

func (m *model) edit(n *node, e edit) {
	m.clock++
	e.time = m.clock
	n.edits = append(n.edits, e)
}

func (m *model) relink(links ...link) {
	m.clock++
	m.relinks = append(m.relinks, relink{m.clock, links})
	for _, l := range links {
		l.folder.names[l.name] = l.node
	}
}

// sync makes the changes to a file or folder durable, up to a time.
func (m *model) sync(n *node, upTo int) {
	for len(n.edits) > 0 && n.edits[0].time <= upTo {
		n.synced, n.edits = n.edits[0].apply(n.synced), n.edits[1:]
	}
	m.relinks = slices.DeleteFunc(m.relinks, func(r relink) bool {
		covered := r.time <= upTo && slices.ContainsFunc(r.links, func(l link) bool { return l.folder == n })
		if covered {
			for _, l := range r.links {
				l.bind(l.folder.syncedNames, r.time)
			}
		}
		return covered
	})
}

// bind applies a link to its folder's names, unless a later one has been.
func (l link) bind(names map[string]binding, time int) {
	if names[l.name].time < time {
		names[l.name] = binding{l.node, time}
	}
}

// loseWrites forgets the bytes written up to a time, but not the room they took.
func (n *node) loseWrites(upTo int) {
	for i := range n.edits {
		if n.edits[i].time <= upTo {
			n.edits[i].data = nil
		}
	}
}

func (e edit) apply(contents []byte) []byte {
	contents = append(contents, make([]byte, max(0, e.end-len(contents)))...)
	if e.isCut {
		return contents[:e.end]
	}
	copy(contents[e.end-len(e.data):], e.data)
	return contents
}
