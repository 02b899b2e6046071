package persistence_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
	"gyre/internal/testkit/faultfs"
)

func TestNoRewriteTakesInHalfAScript(t *testing.T) {
	for name, needRewrite := range map[string]func(*rig){
		"the first": func(r *rig) {
			r.Run("CONFIG SET appendonly no\nCONFIG SET rdb-key-save-delay 60000000 appendonly yes")
		},
		"after a failed sync": func(r *rig) {
			r.Run("CONFIG SET rdb-key-save-delay 60000000 appendfsync no\nSET unsynced 1")
			r.fail(faultfs.Sync, firstIncrement)
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := start(t, appendOnly("always", "--busy-reply-threshold", "1")...)
			r.Run("DEBUG POPULATE 5000\nSET k before")
			needRewrite(r)
			r.Dial().Send("EVAL", "redis.call('set', 'k', 'half') while true do end", "0")
			testkit.Await(t, "BUSY", func() bool { return strings.HasPrefix(r.Line("ECHO x"), "-BUSY") })

			r.Run("SHUTDOWN NOSAVE => -ERR Errors trying to SHUTDOWN. Check logs.")
			r.Send("SHUTDOWN", "NOSAVE", "FORCE")
			require.NoError(t, r.Wait())
			r.afterPowerLoss(appendOnly("no")...).Run(`GET k => "before"`)
		})
	}
}
