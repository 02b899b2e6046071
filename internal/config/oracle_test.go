package config

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

func redisSettings(t *testing.T, redis *testkit.Client, patterns ...string) (pairs []Pair) {
	t.Helper()
	for pair := range slices.Chunk(redis.Do(append([]string{"CONFIG", "GET"}, patterns...)...).Elems, 2) {
		pairs = append(pairs, Pair{string(pair[0].Text), string(pair[1].Text)})
	}
	require.NotEmpty(t, pairs)
	return pairs
}

// everyName has CONFIG GET give the hidden settings too.
func everyName() []string {
	patterns := []string{"*"}
	for _, s := range new(Config).table() {
		patterns = append(patterns, s.name)
	}
	return patterns
}

func TestEverySettingOfRedisLoadsFromAFileAndHasItsDefault(t *testing.T) {
	pairs := redisSettings(t, testkit.Dial(t, testkit.StartRedis(t).Addr), everyName()...)
	require.Greater(t, len(pairs), 180)
	var file strings.Builder
	for _, p := range pairs {
		file.WriteString(formatDirective(p.Name, []string{p.Value}) + "\n")
	}
	c, fresh := loadFrom(t, writeConfig(t, file.String())), Default()
	setByTheRig := []string{"bind", "port", "dir", "save"}
	for _, p := range pairs {
		assert.Equal(t, []Pair{p}, c.Get([]byte(p.Name)))
		if !slices.Contains(setByTheRig, p.Name) {
			assert.Equal(t, []Pair{p}, fresh.Get([]byte(p.Name)))
		}
	}
}

func TestSetAnswersAsRedisDoes(t *testing.T) {
	redis := testkit.Dial(t, testkit.StartRedis(t).Addr)
	// What these do reaches beyond the setting, or depends on the build or the machine.
	skipped := []string{"bind", "port", "dir", "save", "tls-", "requirepass", "maxclients", "maxmemory-clients", "appendonly",
		"oom-score-adj", "activedefrag", "locale-collate", "watchdog-period"}
	if strings.HasPrefix(redis.Info("redis_version"), "7.0.") {
		skipped = append(skipped, "loglevel", "latency-tracking-info-percentiles")
	}
	values := []string{"YES", "no", "-1", "0", "1", "100", "501", "1001", "65536", "2147483648", "2mb", "a b", "a_b", "a{b", "{port}{{", "clients", "panic"}
	c := Default()
	for _, p := range redisSettings(t, redis, everyName()...) {
		if slices.ContainsFunc(skipped, func(prefix string) bool { return strings.HasPrefix(p.Name, prefix) }) {
			continue
		}
		for _, value := range append(values, p.Value) {
			got := "+OK"
			if err := c.Set([]Pair{{p.Name, value}}, false, nil); err != nil {
				got = "-ERR " + err.Error()
			}
			assert.Equal(t, testkit.Format(redis.Do("CONFIG", "SET", p.Name, value)), got, "%s %q", p.Name, value)
			assert.Equal(t, redisSettings(t, redis, p.Name), c.Get([]byte(p.Name)), "after %q", value)
		}
	}
}
