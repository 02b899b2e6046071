package aof

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"gyre/persist/disk"
)

// RewriteOptions say what a rewrite makes.
type RewriteOptions struct {
	AsCommands bool // in the base, in place of an RDB
	Steadily   bool // see disk.Steadily
	OnlyBase   bool // because nothing is to be appended
}

// Rewrite replaces an AOF with a snapshot and what is appended after it:
//
//	Log.BeginRewrite   the helper creates a new increment
//	Cut                at the snapshot's instant, appends move to that
//	WriteBase          on any goroutine
//	End                the helper lists base and increment, and removes the rest
//
// At every moment the manifest lists files that hold all that was acknowledged.
// So the new increment is listed at once, behind the old files, if those are
// whole. If they are not it would follow a gap, and is listed only at the end.
type Rewrite struct {
	log     *Log
	options RewriteOptions

	base     part
	baseSize int64
	hasBase  bool // the rewrite has created that file, and so may remove it
	next     *increment
	isCut    bool
}

// BeginRewrite starts a rewrite. ready is called from Flush or Settle; the
// caller must End the rewrite even if that is given an error.
func (l *Log) BeginRewrite(options RewriteOptions, ready func(error)) *Rewrite {
	r := &Rewrite{log: l, options: options}
	var follows string
	if inc := l.current; inc != nil && inc.listed && l.Err() == nil {
		follows = inc.name
		l.sync() // This shortens the sync in Cut, which writes wait for.
	}
	l.worker.do(func() error { return r.prepare(follows) }, ready)
	return r
}

// RewriteNow takes all the steps of a rewrite, while nothing is appended. It blocks.
func (l *Log) RewriteNow(options RewriteOptions, snapshot io.WriterTo) (err error) {
	keep := func(result error) { err = result }
	r := l.BeginRewrite(options, keep)
	if l.worker.drain(); err == nil {
		err = r.Cut()
	}
	if err == nil {
		err = r.WriteBase(snapshot)
	}
	r.End(err, keep)
	l.worker.drain()
	return err
}

func (r *Rewrite) prepare(follows string) error {
	f := r.log.folder
	m, found, err := f.readManifest()
	if err == nil && !found {
		err = f.create()
	}
	if err != nil {
		return err
	}
	bases, increments, err := f.highestSeqs(m)
	if err != nil {
		return err
	}
	if r.base = f.newBase(bases+1, !r.options.AsCommands); r.options.OnlyBase {
		return nil
	}
	if r.next, err = f.openIncrement(f.newIncrement(increments+1), os.O_CREATE|os.O_EXCL); err != nil {
		return err
	}
	if r.next.listed = slices.ContainsFunc(m.increments, func(p part) bool { return p.name == follows }); r.next.listed {
		return f.list(m, r.next)
	}
	return nil
}

// create makes the folder ready for its first files.
func (f Folder) create() error {
	if err := f.Files.Mkdir(f.folder()); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	marker, err := f.Files.OpenFile(f.path(f.marker()), os.O_WRONLY|os.O_CREATE)
	if err != nil {
		return err
	}
	marker.Close()
	if err := disk.SyncPath(f.Files, f.folder()); err != nil {
		return err
	}
	return disk.SyncPath(f.Files, f.Dir)
}

// highestSeqs looks at unlisted files too, so that a new name overwrites nothing.
func (f Folder) highestSeqs(m manifest) (bases, increments int64, err error) {
	entries, err := f.Files.ReadDir(f.folder())
	for _, entry := range entries {
		if seq, ok := f.seqOf(entry.Name()); ok && strings.HasSuffix(entry.Name(), incrementSuffix) {
			increments = max(increments, seq)
		} else if ok {
			bases = max(bases, seq)
		}
	}
	for _, p := range m.increments {
		increments = max(increments, p.seq)
	}
	return bases, increments, err
}

// list writes a manifest that ends with inc, if there is one, once the names in it are durable.
func (f Folder) list(m manifest, inc *increment) error {
	if inc != nil {
		m.increments = append(m.increments, inc.part)
	}
	if err := disk.SyncPath(f.Files, f.folder()); err != nil {
		return err
	}
	return f.writeManifest(m)
}

// Cut is called at the instant of the snapshot, when all before it has been appended.
func (r *Rewrite) Cut() error {
	l := r.log
	if r.next != nil && r.next.listed {
		if l.write(); l.Err() != nil {
			return l.Err()
		}
		// If the new file's bytes reached the disk ahead of the old one's, a
		// power loss would leave a gap.
		l.sync()
		l.sealing = l.syncs > 0
	}
	r.isCut = true
	if l.writeErr != nil {
		l.lose(l.writeErr)
	}
	l.switchTo(r.next)
	return nil
}

// WriteBase writes the snapshot, which is an RDB, and syncs it. It blocks.
func (r *Rewrite) WriteBase(snapshot io.WriterTo) error {
	f := r.log.folder
	file, err := f.Files.OpenFile(f.path(r.base.name), os.O_WRONLY|os.O_CREATE|os.O_EXCL)
	if err != nil {
		return err
	}
	defer file.Close()
	r.hasBase = true
	w := io.Writer(file)
	if r.options.Steadily {
		w = disk.Steadily(file)
	}
	if r.options.AsCommands {
		err = writeAsCommands(w, snapshot)
	} else {
		_, err = snapshot.WriteTo(w)
	}
	if err == nil {
		err = file.Sync()
	}
	if err != nil {
		return err
	}
	info, err := file.Stat()
	if err == nil {
		r.baseSize = info.Size()
	}
	return err
}

func writeAsCommands(w io.Writer, snapshot io.WriterTo) error {
	from, to := io.Pipe()
	converted := make(chan error)
	go func() {
		err := commandsFromRDB(w, from)
		from.CloseWithError(err)
		converted <- err
	}()
	_, err := snapshot.WriteTo(to)
	to.CloseWithError(err)
	if failure := <-converted; err == nil {
		err = failure
	}
	return err
}

// End completes the rewrite, or cleans up after the failure of an earlier step.
// done is called from Flush or Settle.
func (r *Rewrite) End(failure error, done func(error)) {
	l := r.log
	if failure == nil && l.current != r.next {
		failure = errors.New("the log failed during the rewrite")
	}
	if failure != nil {
		r.giveUp(failure)
		l.worker.do(r.removeUnlisted, func(error) { done(failure) })
		return
	}
	l.write()
	upTo := l.written
	l.worker.do(r.commit, func(err error) {
		if err != nil {
			r.giveUp(err) // The manifest may be the old one or the new, so both sets of files stay.
		} else if l.current == r.next {
			r.adopt(upTo)
		}
		done(err)
	})
}

func (r *Rewrite) giveUp(err error) {
	if !r.isCut {
		r.next.close()
	}
	if inc := r.log.current; inc == nil || !inc.listed {
		r.log.lose(err)
	}
}

func (r *Rewrite) removeUnlisted() error {
	f := r.log.folder
	if r.hasBase {
		_ = f.Files.Remove(f.path(r.base.name)) // The next rewrite removes any litter.
	}
	if r.next != nil && !r.next.listed {
		_ = f.Files.Remove(f.path(r.next.name))
	}
	return nil
}

func (r *Rewrite) commit() error {
	f := r.log.folder
	old, _, err := f.readManifest()
	if err == nil && r.next != nil && !r.next.listed {
		err = r.next.sync()
	}
	if err == nil {
		err = f.list(manifest{base: &r.base}, r.next)
	}
	if err != nil {
		return err
	}
	litter := []string{f.marker()}
	for _, p := range append(old.live(), old.history...) {
		litter = append(litter, p.name)
	}
	entries, _ := f.Files.ReadDir(f.folder())
	for _, entry := range entries {
		if _, ok := f.seqOf(entry.Name()); ok {
			litter = append(litter, entry.Name())
		}
	}
	// Removing a large file can take long enough to hold up a sync.
	r.log.removals.Go(func() {
		for _, name := range slices.Compact(slices.Sorted(slices.Values(litter))) {
			if name != r.base.name && (r.next == nil || name != r.next.name) {
				_ = f.Files.Remove(f.path(name))
			}
		}
	})
	return nil
}

// adopt follows a commit that began when the log was written up to an offset.
func (r *Rewrite) adopt(upTo int64) {
	l := r.log
	l.baseSize, l.size = r.baseSize, r.baseSize
	if r.next == nil {
		return
	}
	l.size += r.next.size
	l.baseSize = l.size
	if !r.next.listed {
		r.next.listed, l.isNew, l.lostErr = true, false, nil
		l.logged, l.synced = l.written, upTo
	}
}
