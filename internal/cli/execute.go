package cli

import (
	"errors"
	"slices"
	"strings"
	"time"

	"gyre/resp"
)

// execute runs a command some times, or for ever if times is negative, and shows its replies.
func (s *session) execute(args []string, times int) error {
	if name := strings.ToLower(args[0]); name == "help" || name == "?" {
		return s.help(args[1:])
	}
	return s.repeat(times, func() error { return s.exchange(args) })
}

func (s *session) repeat(times int, step func() error) error {
	for i := 0; i != times && s.outputErr == nil; i++ {
		if err := s.pause(); err != nil {
			return err
		}
		if err := s.connect(); err != nil {
			return err
		}
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// pause keeps Interval between one command and the next.
func (s *session) pause() error {
	if !s.hasSent || s.Interval == 0 {
		s.hasSent = true
		return nil
	}
	select {
	case <-time.After(s.Interval):
		return nil
	case <-s.interrupts:
		return errInterrupted
	}
}

func (s *session) exchange(args []string) error {
	name := strings.ToLower(args[0])
	if name == "sync" || name == "psync" {
		return errors.New("gyre-cli cannot act as a replica")
	}
	s.link.send(args...)
	reply, err := s.showReply(name, args)
	for name == "monitor" && err == nil && !isError(reply) && !s.inMulti {
		reply, err = s.showNext(false)
	}
	if name == "shutdown" && errors.As(err, new(lostError)) {
		return nil
	}
	if err != nil {
		return err
	}
	s.refused = isError(reply)
	return s.follow(args, reply)
}

// showReply shows what arrives up to the end of a command's reply, and returns that reply.
func (s *session) showReply(name string, args []string) (resp.Value, error) {
	subscribes := slices.Contains([]string{"subscribe", "psubscribe", "ssubscribe"}, name)
	unsubscribes := slices.Contains([]string{"unsubscribe", "punsubscribe", "sunsubscribe"}, name)
	if !s.subscribed && !subscribes && !unsubscribes {
		reply, err := s.receiveReply()
		if err != nil {
			return reply, err
		}
		return reply, s.show(reply, repliesWithProse(args))
	}

	// These commands have no reply of their own: they confirm each channel, among the messages.
	for unconfirmed := max(1, len(args)-1); ; {
		v, err := s.showNext(repliesWithProse(args))
		event := s.event(v)
		if err != nil || event == "" {
			return v, err
		}
		if event == name {
			s.subscribed = s.subscribed || subscribes
			if unconfirmed--; unconfirmed == 0 {
				return v, nil
			}
		}
	}
}

// event returns the name of a push or of its RESP2 stand-in, and "" for a reply.
func (s *session) event(v resp.Value) string {
	if len(v.Elems) == 0 {
		return ""
	}
	name := string(v.Elems[0].Text)
	standIn := !s.resp3 && len(v.Elems) >= 3 && (strings.HasSuffix(name, "message") || strings.HasSuffix(name, "subscribe"))
	if v.Kind == '>' || standIn {
		return name
	}
	return ""
}

// showNext shows the next arrival, be it a reply or a push.
func (s *session) showNext(prose bool) (resp.Value, error) {
	v, err := s.receive()
	if err != nil {
		return v, err
	}
	return v, s.show(v, prose && v.Kind != '>')
}

func (s *session) show(v resp.Value, prose bool) error {
	if isError(v) && s.FailOnError && len(s.Command) > 0 {
		return failure(v.Text)
	}
	if prose {
		s.print(s.appendRaw(nil, v))
	} else {
		s.print(s.format(v))
	}
	if s.outputErr != nil {
		return errReported // Run reports it
	}
	return nil
}

// repliesWithProse reports whether a command's reply is lines of text, which quoting would spoil.
func repliesWithProse(args []string) bool {
	name := strings.ToLower(args[0])
	if name == "info" || name == "lolwut" {
		return true
	}
	return len(args) > 1 && slices.Contains([]string{
		"client info", "client list", "cluster info", "cluster nodes",
		"debug client-eviction", "debug htstats", "debug htstats-key",
		"latency doctor", "latency graph", "memory doctor", "memory malloc-stats",
	}, name+" "+strings.ToLower(args[1]))
}
