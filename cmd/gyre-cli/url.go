package main

import (
	"errors"
	"net/url"
	"strings"
)

// setURL takes the parts that a URL has, and leaves the other settings as they
// are. Its errors never quote the URL, which may hold a password.
func (l *commandLine) setURL(value string) error {
	scheme, rest, found := strings.Cut(value, "://")
	if scheme = strings.ToLower(scheme); !found || scheme != "redis" && scheme != "rediss" {
		return errors.New("the URL must start with redis:// or rediss://")
	}
	l.TLS.Enabled = l.TLS.Enabled || scheme == "rediss"

	// Generated passwords are often pasted in with a bare / or #, which url.Parse would cut at.
	if at := strings.LastIndexByte(rest, '@'); at >= 0 {
		if err := l.setCredentials(rest[:at]); err != nil {
			return errors.New("the URL's user or password has a bad % escape")
		}
		rest = rest[at+1:]
	}
	address, err := url.Parse("//" + rest)
	if err != nil {
		return errors.New("the URL's host, port or database is malformed")
	}
	if host := address.Hostname(); host != "" {
		l.Host = host
	}
	if db := strings.TrimPrefix(address.Path, "/"); db != "" && integer(&l.DB)(db) != nil {
		return errors.New("the URL's database must be a number")
	}
	if port := address.Port(); port != "" {
		return l.setPort(port)
	}
	return nil
}

func (l *commandLine) setCredentials(escaped string) (err error) {
	if user, password, found := strings.Cut(escaped, ":"); found {
		if l.User, err = url.PathUnescape(user); err != nil {
			return err
		}
		escaped = password
	}
	password, err := url.PathUnescape(escaped)
	l.Password = &password
	return err
}
