package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/peterh/liner"
)

// secretMarks match the words that come with a password, wherever they stand:
// in HELLO, MIGRATE, CONFIG, SENTINEL, a script or a URL. Dropping too much costs little.
var secretMarks = regexp.MustCompile(`(?i)\b(auth2?|setuser|requirepass|masterauth)\b|-pass\b|://\S*@`)

func mayHoldSecret(line string) bool {
	args, _ := splitLine(line) // quotes can spell a word with escapes
	return secretMarks.MatchString(line) || secretMarks.MatchString(strings.Join(args, " "))
}

// A history is the file of lines typed at earlier prompts. The zero value keeps nothing.
type history struct {
	file  *os.File
	lines []string // what the file held when it was opened
}

func (s *session) openHistory() *history {
	path := os.Getenv("REDISCLI_HISTFILE")
	if home, err := os.UserHomeDir(); path == "" && err == nil {
		path = filepath.Join(home, ".gyrecli_history")
	}
	if s.Mode == Wire { // a password may be spread over lines, in any spelling
		path = ""
	}
	return openHistory(path)
}

// openHistory does without a file that it cannot make private. Containers often have no home to write in.
func openHistory(path string) *history {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return &history{}
	}
	h := &history{file: file}
	if err := h.load(); err != nil {
		h.close()
	}
	return h
}

func (h *history) load() error {
	if info, err := h.file.Stat(); err != nil || !info.Mode().IsRegular() {
		return errors.New("not a regular file") // such as /dev/null, whose mode must stay
	}
	if err := h.file.Chmod(0o600); err != nil {
		return err
	}
	text, err := io.ReadAll(h.file)
	if err != nil {
		return err
	}
	h.lines = strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' })
	if len(h.lines) <= liner.HistoryLimit {
		return nil
	}
	h.lines = h.lines[len(h.lines)-liner.HistoryLimit:]
	if err := h.file.Truncate(0); err != nil {
		return err
	}
	_, err = fmt.Fprintln(h.file, strings.Join(h.lines, "\n"))
	return err
}

// add appends a line, unless it may hold a password. Appending lets prompts share the file.
func (h *history) add(line string) error {
	if h.file == nil || strings.TrimSpace(line) == "" || mayHoldSecret(line) {
		return nil
	}
	if _, err := fmt.Fprintln(h.file, line); err != nil {
		h.close()
		return fmt.Errorf("history is no longer saved: %w", err)
	}
	return nil
}

func (h *history) close() {
	if h.file != nil {
		h.file.Close()
		h.file = nil
	}
}
