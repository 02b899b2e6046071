package cli

import (
	"strconv"
	"strings"

	"gyre/resp"
)

// follow notes what a command has done to the connection.
func (s *session) follow(args []string, reply resp.Value) error {
	name := strings.ToLower(args[0])
	switch {
	case name == "exec" && (isError(reply) || reply.Null), name == "discard" && !isError(reply):
		s.abandonMulti()
	case isError(reply):
	case name == "exec":
		s.inMulti = false
	case name == "multi":
		s.inMulti, s.dbBeforeMulti = true, s.db
	case name == "select" && len(args) == 2:
		if db, err := strconv.Atoi(args[1]); err == nil {
			s.db, s.DB = db, db
		}
	case name == "reset":
		s.connState = connState{}
		s.User, s.Password, s.DB, s.RESP3 = s.initial.User, s.initial.Password, 0, false
	case s.inMulti: // the rest have only been queued
	case name == "auth" && len(args) == 2:
		return s.loggedIn("", args[1])
	case name == "auth" && len(args) == 3:
		return s.loggedIn(args[1], args[2])
	case name == "hello":
		s.resp3 = reply.Kind == '%'
		s.RESP3 = s.resp3
		for i := 2; i+2 < len(args); i += 2 { // SETNAME, the other option, takes one value
			if strings.EqualFold(args[i], "auth") {
				return s.loggedIn(args[i+1], args[i+2])
			}
		}
	}
	return nil
}

func (s *session) loggedIn(user, password string) error {
	s.User, s.Password = user, &password
	s.logins++
	return s.restore()
}

// abandonMulti takes back a SELECT that was queued and never ran.
func (s *session) abandonMulti() {
	if s.inMulti {
		s.inMulti, s.db, s.DB = false, s.dbBeforeMulti, s.dbBeforeMulti
	}
}
