package acl

import (
	"fmt"

	"gyre/internal/command"
)

// Context is where a request is checked.
type Context uint8

// The contexts.
const (
	TopLevel  Context = iota
	Queueing          // between MULTI and EXEC
	Executing         // in EXEC
	Scripted
)

func (c Context) String() string {
	return [...]string{TopLevel: "toplevel", Queueing: "multi", Executing: "multi", Scripted: "lua"}[c]
}

// refusal says who was refused what.
type refusal struct {
	reason       reason
	where        Context
	object, user string
}

func (v verdict) refusal(u *User, where Context, spec *command.Spec, args [][]byte) refusal {
	if v.reason == badCommand {
		return refusal{v.reason, where, spec.Name, u.name}
	}
	return refusal{v.reason, where, string(args[v.arg]), u.name}
}

// explain names the object, as ACL DRYRUN does.
func (r refusal) explain() string {
	verb := "access"
	if r.reason == badCommand {
		verb = "run"
	}
	return fmt.Sprintf("User %s has no permissions to %s the '%s' %s", r.user, verb, r.object, r.reason)
}

// reply names no key or channel, since errors end up in clients' logs.
func (r refusal) reply() error {
	text := "No permissions to access a " + r.reason.String()
	if r.reason == badCommand {
		text = r.explain()
	}
	switch r.where {
	case Scripted:
		return command.Error("ERR ACL failure in script: " + text)
	case Executing:
		return command.Error("NOPERM ACLs rules changed between the moment the transaction was accumulated and the EXEC " +
			"call. This command is no longer allowed for the following reason: no permission to " + [reasons]string{
			badCommand: "execute the command or subcommand",
			badKey:     "touch the specified keys",
			badChannel: "access one of the channels used as arguments",
		}[r.reason])
	}
	return command.Error("NOPERM " + text)
}
