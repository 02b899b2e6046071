package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"
	"unicode"

	"github.com/peterh/liner"
)

// runPrompt talks to the process's own terminal until the user leaves.
func (s *session) runPrompt() error {
	s.interrupts = make(chan os.Signal, 1)
	signal.Notify(s.interrupts, os.Interrupt)
	defer signal.Stop(s.interrupts)
	editor := liner.NewLiner()
	defer editor.Close()
	defer closeOnTermination(editor)()
	editor.SetCtrlCAborts(true)
	editor.SetMultiLineMode(true)

	var names completer
	editor.SetCompleter(names.complete)
	past := s.openHistory()
	defer past.close()
	for _, line := range past.lines {
		editor.AppendHistory(line)
	}

	s.report(s.connect())
	for s.outputErr == nil {
		s.report(names.refresh(s))
		line, err := editor.Prompt(s.prompt())
		if len(s.interrupts) > 0 {
			<-s.interrupts // it was not meant for this line
		}
		switch left := errors.Is(err, io.EOF) || errors.Is(err, liner.ErrPromptAborted); {
		case left && s.subscribed:
			s.disconnect()
			s.report(s.connect())
			continue
		case errors.Is(err, liner.ErrPromptAborted):
			return nil
		case left:
			s.printf("\n")
			return nil
		case err != nil:
			return err
		}

		if strings.TrimSpace(line) != "" && !mayHoldSecret(line) {
			editor.AppendHistory(line)
		}
		if err = s.runLine(line); errors.Is(err, errQuit) {
			return nil
		}
		// A line that the server refused may be a password, in the wrong place or after a misspelt AUTH.
		if (err == nil || errors.Is(err, errInterrupted)) && !s.refused {
			s.report(past.add(line))
		}
		if err == nil && s.subscribed {
			err = s.showMessages()
		}
		if errors.Is(err, errInterrupted) {
			err = s.connect()
		}
		s.report(err)
	}
	return nil
}

func (s *session) prompt() string {
	if s.link == nil {
		return "not connected> "
	}
	text := s.address()
	if s.Socket != "" {
		text = "redis " + s.Socket
	}
	if s.db != 0 {
		text += fmt.Sprintf("[%d]", s.db)
	}
	if s.inMulti {
		text += "(TX)"
	}
	if s.subscribed {
		text += "(subscribed mode)"
	}
	if s.Mode == Wire {
		text += "(wire)"
	}
	// The editor refuses a prompt that it cannot measure.
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return '?'
	}, text) + "> "
}

// showMessages shows a subscription's messages until a key is pressed, which it leaves for the editor.
func (s *session) showMessages() error {
	hint, erase := "Reading messages... (press Ctrl-C to quit or any key to type command)\r", "\x1b[K"
	if s.Raw {
		hint, erase = "", ""
	} else if strings.Contains(os.Getenv("TERM"), "xterm") {
		hint = "\x1b[1;90m" + hint + "\x1b[0m"
	}
	s.printf("%s", hint)
	defer s.printf("%s", erase)
	keyboard := time.NewTicker(20 * time.Millisecond)
	defer keyboard.Stop()
	for {
		select {
		case a := <-s.link.arrivals:
			s.printf("%s", erase)
			if err := s.showArrival(a); err != nil {
				return err
			}
			s.printf("%s", hint)
		case <-keyboard.C:
			if hasInput(os.Stdin) {
				return nil
			}
		case <-s.interrupts:
			s.disconnect()
			return errInterrupted
		}
	}
}

// closeOnTermination keeps a signal from leaving the terminal without its echo.
func closeOnTermination(editor *liner.State) (cancel func()) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGTERM, syscall.SIGQUIT)
	go func() {
		if sig, ok := (<-signals).(syscall.Signal); ok {
			editor.Close()
			os.Exit(128 + int(sig))
		}
	}()
	return func() {
		signal.Stop(signals)
		close(signals)
	}
}
