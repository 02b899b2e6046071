package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"gyre/internal/cli"
)

type commandLine struct {
	cli.Options
	help, version, noAuthWarning, resp2 bool
}

type flag struct {
	names   string // separated by ", "
	value   string // what the help calls its value, or "" if it takes none
	summary string
	set     func(value string) error
}

func (l *commandLine) flags() []flag {
	return []flag{
		{"-h", "HOST", "Server's host (127.0.0.1)", text(&l.Host)},
		{"-p", "PORT", "Server's port (6379)", l.setPort},
		{"-s", "PATH", "Unix socket, instead of host and port", text(&l.Socket)},
		{"-u", "URL", "redis://[[user:]password@]host[:port][/db], or rediss:// for TLS", l.setURL},
		{"-a, --pass", "PASSWORD", "Password; the variable REDISCLI_AUTH is safer", l.setPassword},
		{"--user", "NAME", "ACL user that the password belongs to", text(&l.User)},
		{"--no-auth-warning", "", "Do not warn of a password on the command line", turn(&l.noAuthWarning, true)},
		{"-n", "DB", "Database number", integer(&l.DB)},
		{"-2", "", "Speak RESP2, the default", turn(&l.resp2, true)},
		{"-3", "", "Speak RESP3", turn(&l.RESP3, true)},

		{"--tls", "", "Connect with TLS", turn(&l.TLS.Enabled, true)},
		{"--cacert", "FILE", "Trust these authorities instead of the system's", text(&l.TLS.CAFile)},
		{"--cert", "FILE", "Client's certificate", text(&l.TLS.CertFile)},
		{"--key", "FILE", "Client's private key", text(&l.TLS.KeyFile)},
		{"--sni", "NAME", "Server name to ask for", text(&l.TLS.ServerName)},
		{"--insecure", "", "Accept any certificate", turn(&l.TLS.Insecure, true)},

		{"-x", "", "Take the command's last argument from standard input", turn(&l.LastArgFromInput, true)},
		{"-r", "COUNT", "Run the command this many times; -1 is for ever", integer(&l.Repeat)},
		{"-i", "SECONDS", "Pause between commands, such as 0.1", seconds(&l.Interval)},
		{"-e", "", "Exit with 1 if the command's reply is an error", turn(&l.FailOnError, true)},

		{"--raw", "", "Print bare values, the default in a pipe", turn(&l.Raw, true)},
		{"--no-raw", "", "Print types and quotes, the default on a terminal", turn(&l.Raw, false)},
		{"-d", "TEXT", "What separates raw elements (a newline)", text(&l.ElementSeparator)},
		{"-D", "TEXT", "What ends a raw reply (a newline)", text(&l.ReplyEnd)},
		{"--show-pushes", "yes|no", "Print RESP3 pushes (yes on a terminal)", yesOrNo(&l.ShowPushes)},

		{"--scan", "", "List keys with SCAN", l.mode(cli.Scan)},
		{"--pattern", "GLOB", "Keys that --scan lists (*)", text(&l.Pattern)},
		{"--count", "COUNT", "Keys that --scan asks for at a time (10)", integer(&l.ScanCount)},
		{"--pipe", "", "Stream standard input to the server, and count the replies", l.mode(cli.Pipe)},
		{"--pipe-timeout", "SECONDS", "Silence after which --pipe gives up (30); 0 is never", seconds(&l.PipeTimeout)},
		{"--wire", "", `Send bytes as typed, with \r \n \xHH, and show the reply's bytes`, l.mode(cli.Wire)},

		{"-v, --version", "", "Print the version", turn(&l.version, true)},
		{"--help", "", "Print this text", turn(&l.help, true)},
	}
}

// parse reads flags up to the first other word, which starts the command.
//
//nolint:revive,staticcheck // the errors are redis-cli's sentences
func parse(args []string, defaults cli.Options) (*commandLine, error) {
	l := &commandLine{Options: defaults}
	flags := l.flags()
	for len(args) > 0 && strings.HasPrefix(args[0], "-") {
		name, value := args[0], ""
		if args = args[1:]; name == "-h" && len(args) == 0 {
			name = "--help"
		}
		i := slices.IndexFunc(flags, func(f flag) bool { return slices.Contains(strings.Split(f.names, ", "), name) })
		if i < 0 || flags[i].value != "" && len(args) == 0 {
			return nil, fmt.Errorf("Unrecognized option or bad number of args for: '%s'", name)
		}
		if flags[i].value != "" {
			value, args = args[0], args[1:]
		}
		if err := flags[i].set(value); err != nil {
			return nil, fmt.Errorf("Invalid option %s: %w", name, err)
		}
	}
	l.Command = args
	switch {
	case l.resp2 && l.RESP3:
		return nil, errors.New("Options -2 and -3 are mutually exclusive.")
	case len(args) > 0 && (l.Mode == cli.Scan || l.Mode == cli.Pipe):
		return nil, fmt.Errorf("Options --scan and --pipe take no command, but got '%s'.", args[0])
	}
	return l, nil
}

func usage() string {
	var b strings.Builder
	b.WriteString(`Usage: gyre-cli [flag ...] [command [argument ...]]

Runs the command. Without one, it runs the lines of standard input, or shows a
prompt on a terminal.

`)
	for _, f := range new(commandLine).flags() {
		fmt.Fprintf(&b, "  %-23s %s\n", f.names+" "+f.value, f.summary)
	}
	return b.String()
}

func (l *commandLine) setPort(value string) error {
	port, err := strconv.ParseUint(value, 10, 16)
	if err != nil {
		return errors.New("the port must be a number up to 65535")
	}
	l.Port = int(port)
	return nil
}

func (l *commandLine) setPassword(value string) error {
	l.Password = &value
	return nil
}

func (l *commandLine) mode(mode cli.Mode) func(string) error {
	return func(string) error {
		if l.Mode != cli.Commands && l.Mode != mode {
			return errors.New("--scan, --pipe and --wire exclude each other")
		}
		l.Mode = mode
		return nil
	}
}

func turn(field *bool, on bool) func(string) error {
	return func(string) error {
		*field = on
		return nil
	}
}

func text(field *string) func(string) error {
	return func(value string) error {
		*field = value
		return nil
	}
}

func integer(field *int) func(string) error {
	return func(value string) (err error) {
		if *field, err = strconv.Atoi(value); err != nil {
			return fmt.Errorf("%q is not an integer", value)
		}
		return nil
	}
}

func seconds(field *time.Duration) func(string) error {
	return func(value string) error {
		const most = 1e9 // a Duration overflows not far above
		if n, err := strconv.ParseFloat(value, 64); err == nil && 0 <= n && n <= most {
			*field = time.Duration(n * float64(time.Second))
			return nil
		}
		return fmt.Errorf("%q is not a number of seconds", value)
	}
}

func yesOrNo(field *bool) func(string) error {
	return func(value string) error {
		switch strings.ToLower(value) {
		case "y", "yes":
			*field = true
		case "n", "no":
			*field = false
		default:
			return fmt.Errorf("%q is neither yes nor no", value)
		}
		return nil
	}
}
