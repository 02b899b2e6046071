package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/cli"
)

func TestURLSetsOnlyThePartsItHas(t *testing.T) {
	for url, want := range map[string]cli.Options{
		"redis://":                   {Host: "before", Port: 1},
		"REDIS://cache/":             {Host: "cache", Port: 1},
		"redis://:7000/3":            {Host: "before", Port: 7000, DB: 3},
		"rediss://[::1]:7000":        {Host: "::1", Port: 7000, TLS: cli.TLS{Enabled: true}},
		"redis://pw@my_cache":        {Host: "my_cache", Port: 1, Password: new("pw")},
		"redis://:pw@cache":          {Host: "cache", Port: 1, Password: new("pw")},
		"redis://a%3Ab:p%40+:@cache": {Host: "cache", Port: 1, User: "a:b", Password: new("p@+:")},
		"redis://ann:a/b#c?@d@cache": {Host: "cache", Port: 1, User: "ann", Password: new("a/b#c?@d")},
	} {
		l := commandLine{Options: cli.Options{Host: "before", Port: 1}}
		require.NoError(t, l.setURL(url), url)
		assert.Equal(t, want, l.Options, url)
	}
}
