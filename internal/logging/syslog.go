package logging

import (
	"log/syslog"
	"strings"
)

// systemLog is a connection to the system logger, which may start after the server.
type systemLog struct {
	network, address string // empty for the usual socket
	ident            string
	facility         syslog.Priority
	conn             *syslog.Writer
}

// UseSyslog sends each message to the system logger too. facility is "user" or
// one of "local0" to "local7". After an error, each message is another attempt.
func (l *Logger) UseSyslog(ident, facility string) error {
	return l.useSyslog("", "", ident, facility)
}

func (l *Logger) useSyslog(network, address, ident, facility string) error {
	s := &systemLog{network: network, address: address, ident: string(appendEscaped(nil, ident)), facility: syslog.LOG_USER}
	if n, isLocal := strings.CutPrefix(facility, "local"); isLocal {
		s.facility = syslog.LOG_LOCAL0 + syslog.Priority(n[0]-'0')*(syslog.LOG_LOCAL1-syslog.LOG_LOCAL0)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.syslog = s
	return s.connect()
}

func (s *systemLog) connect() (err error) {
	if s.conn == nil {
		s.conn, err = syslog.Dial(s.network, s.address, s.facility, s.ident)
	}
	return err
}

func (s *systemLog) send(level int32, text []byte) {
	if s.connect() == nil {
		byLevel := [...]func(string) error{debug: s.conn.Debug, verbose: s.conn.Info, notice: s.conn.Notice, warning: s.conn.Warning}
		_ = byLevel[level](string(text)) // a failing log has nowhere to report to
	}
}
