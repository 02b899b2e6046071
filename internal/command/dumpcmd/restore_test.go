package dumpcmd_test

import (
	"fmt"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/command/commandtest"
	"gyre/internal/command/dumpcmd"
	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// bar is the payload of the string "bar".
const bar = `"\x00\x03bar\n\x00\xe6\xbeI\x60\xeef\xfd\x17"`

func TestRestore(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(fmt.Sprintf(`
		DUMP k => nil
		RESTORE k 0 %[1]s => +OK
		GET k => "bar"
		TTL k => -1
		RESTORE k x junk => -BUSYKEY Target key name already exists.
		RESTORE k 5000 %[1]s REPLACE => +OK
		PTTL k => 5000
		RESTORE-ASKING k 2000000007000 %[1]s absttl replace => +OK
		PTTL k => 7000
		RESTORE k 0 %[1]s REPLACE IDLETIME 1000 => +OK
		OBJECT IDLETIME k => 1000
		TTL k => -1
		RESTORE k 0 %[1]s REPLACE IDLETIME 9223372036854775807 => +OK
		OBJECT IDLETIME k => 8388607
		RESTORE k 0 %[1]s REPLACE FREQ 255 => +OK
		OBJECT IDLETIME k => 0
		RESTORE k 1 %[1]s REPLACE ABSTTL => +OK
		DBSIZE => 0
	`, bar))
}

func TestAFailedRestoreChangesNothing(t *testing.T) {
	servertest.Start(t).Dial().Run(fmt.Sprintf(`
		SET k old
		RESTORE k 0 %[1]s REPLACE NOW => -ERR syntax error
		RESTORE k 0 %[1]s REPLACE FREQ => -ERR syntax error
		RESTORE k 0 %[1]s REPLACE FREQ 1 IDLETIME 1 => -ERR syntax error
		RESTORE k 0 %[1]s REPLACE IDLETIME 1 FREQ 1 => -ERR syntax error
		RESTORE k 0 %[1]s REPLACE IDLETIME -1 => -ERR Invalid IDLETIME value, must be >= 0
		RESTORE k 0 %[1]s REPLACE FREQ 256 => -ERR Invalid FREQ value, must be >= 0 and <= 255
		RESTORE k x %[1]s REPLACE => -ERR value is not an integer or out of range
		RESTORE k -1 %[1]s REPLACE => -ERR Invalid TTL value, must be >= 0
		RESTORE k 9223372036854775807 %[1]s REPLACE => -ERR invalid expire time in 'restore' command
		RESTORE k 0 short REPLACE => -ERR DUMP payload version or checksum are wrong
		RESTORE k 0 "\x00\x01a\n\x0012345678" REPLACE => -ERR DUMP payload version or checksum are wrong
		DEBUG SET-SKIP-CHECKSUM-VALIDATION 1
		RESTORE k 0 "\x00\x01a\x0d\x0012345678" REPLACE => -ERR DUMP payload version or checksum are wrong
		RESTORE k 0 "\x02\x02\x01a\x01a\n\x0012345678" REPLACE => -ERR Bad data format
		RESTORE k 0 "\x18\x0c\x0012345678" REPLACE => -ERR Bad data format: deadlines on hash fields...
		GET k => "old"
		DEBUG CHECK => +OK
	`, bar))
}

func TestEffectsOfRestore(t *testing.T) {
	const payload = "\x00\x01a\x06\x0012345678"
	r := commandtest.New(t, (&dumpcmd.Restorer{SkipChecksum: true}).Commands())
	restored := func(effect string) commandtest.Trace {
		return commandtest.Trace{Events: "new k, restore k", Effects: effect, Changes: 1}
	}
	assert.Equal(t, restored("RESTORE k 0 "+payload), r.Run("RESTORE k 0 "+payload))
	assert.Equal(t, restored("RESTORE k 9 "+payload+" REPLACE ABSTTL"), r.Run("RESTORE k 9 "+payload+" REPLACE"))
	assert.Equal(t, restored("RESTORE k 9 "+payload+" ABSTTL REPLACE"), r.Run("RESTORE k 9 "+payload+" ABSTTL REPLACE"))

	r.SetNow(5)
	assert.Equal(t, restored("RESTORE k 14 "+payload+" REPLACE ABSTTL"), r.Run("RESTORE k 9 "+payload+" REPLACE"))
	assert.Equal(t, commandtest.Trace{Events: "del k", Effects: "DEL k", Changes: 1}, r.Run("RESTORE k 5 "+payload+" REPLACE ABSTTL"))
	assert.Zero(t, r.Run("RESTORE k 5 "+payload+" REPLACE ABSTTL"))
}

func TestRestoreIsReplayedWithItsDeadline(t *testing.T) {
	s := servertest.StartFrozen(t, "--appendonly", "yes")
	c := s.Dial()
	c.Run("RESTORE k 5000 " + bar + " => +OK")
	s.Advance(2 * time.Second)
	c.Run(`
		DEBUG LOADAOF => +OK
		GET k => "bar"
		PTTL k => 3000
	`)
}

func TestPayloadsMoveBothWaysWithRedis(t *testing.T) {
	redis, gyre := testkit.Dial(t, testkit.StartRedis(t, "--enable-debug-command", "yes").Addr), servertest.Start(t).Dial()
	for prefix, pair := range map[string][2]*testkit.Client{"in:": {redis, gyre}, "out:": {gyre, redis}} {
		from, to := pair[0], pair[1]
		for _, key := range testkit.FillEveryForm(from, prefix) {
			payload := string(from.Do("DUMP", key).Text)
			require.Equal(t, "+OK", testkit.Format(to.Do("RESTORE", key, "0", payload)), key)
			digest := "DEBUG DIGEST-VALUE " + strconv.Quote(key)
			assert.Equal(t, from.Line(digest), to.Line(digest), key)
		}
		pending := "XPENDING " + prefix + "stream-700 g - + 1000"
		assert.Equal(t, withoutIdleTimes(from.Line(pending)), withoutIdleTimes(to.Line(pending)))
	}
	gyre.Run("DEBUG CHECK => +OK")
}

func withoutIdleTimes(pending string) string {
	return regexp.MustCompile(`" \d+ `).ReplaceAllString(pending, `" `)
}
