//go:build linux

package main

import (
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestVerdictOnEachSocketsReply(t *testing.T) {
	const metrics, tls, refused = "HTTP/1.1 400 Bad Request", "", "refused"
	for _, tt := range []struct {
		replies []string
		failure string
	}{
		{[]string{"+PONG"}, ""},
		{[]string{"-NOAUTH Authentication required."}, ""},
		{[]string{"-MASTERDOWN Link with MASTER is down"}, ""},
		{[]string{refused, metrics, "+PONG"}, ""},
		{[]string{tls, metrics}, ""},
		{[]string{"-LOADING"}, "loading"},
		{[]string{tls, "-LOADING"}, "loading"},
		{[]string{metrics}, "not listening"},
		{[]string{metrics, refused}, "connection refused"},
		{nil, "not listening"},
	} {
		var addresses []syscall.Sockaddr
		for _, reply := range tt.replies {
			addresses = append(addresses, &syscall.SockaddrUnix{Name: reply})
		}
		err := judge(addresses, func(address syscall.Sockaddr) (string, error) {
			if reply := address.(*syscall.SockaddrUnix).Name; reply != refused {
				return reply, nil
			}
			return "", syscall.ECONNREFUSED
		})
		if tt.failure == "" {
			assert.NoError(t, err, tt.replies)
		} else {
			assert.ErrorContains(t, err, tt.failure, tt.replies)
		}
	}
}
