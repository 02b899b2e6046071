package aof

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"gyre/internal/num"
	"gyre/persist/disk"
	"gyre/resp"
)

// part is one file of the folder. Bases and increments are numbered apart.
type part struct {
	name string
	seq  int64
}

// manifest lists the files. Those in history are replaced and await removal.
// On disk each has a line, such as "file appendonly.aof.1.base.rdb seq 1 type b".
type manifest struct {
	base                *part
	increments, history []part
}

// live returns the files that hold the data, in the order of replay.
func (m manifest) live() []part {
	if m.base == nil {
		return m.increments
	}
	return append([]part{*m.base}, m.increments...)
}

func (f Folder) manifestPath() string { return f.path(f.Name + manifestSuffix) }

func (f Folder) readManifest() (m manifest, found bool, err error) {
	file, err := f.Files.OpenFile(f.manifestPath(), os.O_RDONLY)
	if errors.Is(err, fs.ErrNotExist) {
		return m, false, nil
	} else if err != nil {
		return m, false, err
	}
	defer file.Close()
	text, err := io.ReadAll(file)
	if err != nil {
		return m, false, err
	}
	if m, err = parseManifest(text); err != nil {
		return manifest{}, false, fmt.Errorf("%q: %w", f.manifestPath(), err)
	}
	return m, true, nil
}

func (f Folder) writeManifest(m manifest) error {
	return disk.Replace(f.Files, f.manifestPath(), func(file disk.File) error {
		_, err := file.Write(m.text())
		return err
	})
}

func (m manifest) text() (text []byte) {
	if m.base != nil {
		text = m.base.appendLine(text, 'b')
	}
	for _, p := range m.history {
		text = p.appendLine(text, 'h')
	}
	for _, p := range m.increments {
		text = p.appendLine(text, 'i')
	}
	return text
}

func (p part) appendLine(text []byte, kind byte) []byte {
	text = append(text, "file "...)
	if strings.ContainsFunc(p.name, needsQuotes) {
		text = resp.AppendQuoted(text, []byte(p.name))
	} else {
		text = append(text, p.name...)
	}
	return fmt.Appendf(text, " seq %d type %c\n", p.seq, kind)
}

func needsQuotes(r rune) bool { return r <= ' ' || r > '~' || strings.ContainsRune(`"'\`, r) }

func parseManifest(text []byte) (m manifest, err error) {
	number, offset := 0, 0
	for line := range bytes.Lines(text) {
		number++
		if line[0] != '#' {
			if err := m.add(line); err != nil {
				return m, fmt.Errorf("line %d, at offset %d: %w", number, offset, err)
			}
		}
		offset += len(line)
	}
	if len(m.live()) == 0 {
		return m, errors.New("the manifest lists no base and no increment")
	}
	return m, nil
}

func (m *manifest) add(line []byte) error {
	p, kind, err := parsePart(line)
	if err != nil {
		return err
	}
	switch kind {
	case "b":
		if m.base != nil {
			return errors.New("there is a second base")
		}
		m.base = &p
	case "i":
		if n := len(m.increments); n > 0 && p.seq <= m.increments[n-1].seq {
			return errors.New("the increments are out of order")
		}
		m.increments = append(m.increments, p)
	case "h":
		m.history = append(m.history, p)
	default:
		return fmt.Errorf("the type %q is not b, i or h", kind)
	}
	return nil
}

// parsePart ignores the fields that it does not know, which later servers add.
func parsePart(line []byte) (p part, kind string, err error) {
	if !bytes.HasSuffix(line, []byte("\n")) {
		return p, "", errors.New("the line has no end")
	}
	words, ok := resp.SplitLine(line)
	if !ok || len(words)%2 != 0 {
		return p, "", errors.New("the line is not pairs of a name and a value")
	}
	for ; len(words) > 0; words = words[2:] {
		switch value := words[1]; strings.ToLower(string(words[0])) {
		case "file":
			p.name = string(value)
		case "seq":
			if p.seq, ok = num.ParseInt(value); !ok {
				p.seq = 0
			}
		case "type":
			kind = string(value)
		}
	}
	switch {
	case p.name == "" || strings.ContainsAny(p.name, "/\\\x00"):
		return p, "", fmt.Errorf("%q is not the name of a file in the folder", p.name)
	case p.seq <= 0:
		return p, "", errors.New("seq is not a positive number")
	}
	return p, kind, nil
}
