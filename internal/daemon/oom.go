package daemon

import (
	"os"
	"strconv"
	"strings"

	"gyre/internal/config"
)

const oomScoreFile = "/proc/self/oom_score_adj"

// OOMScore keeps Linux's oom_score_adj as the settings ask. Its zero value is ready.
type OOMScore struct {
	adjusted bool
	base     int // the score before it was adjusted
}

// Apply sets the score for a role, or puts the first one back if that is turned off.
func (o *OOMScore) Apply(cfg *config.Process, isReplica bool) error {
	wanted := cfg.OOMScoreAdj != "no"
	if !o.adjusted {
		if !wanted {
			return nil
		}
		text, err := os.ReadFile(oomScoreFile)
		if err != nil {
			return err
		}
		if o.base, err = strconv.Atoi(strings.TrimSpace(string(text))); err != nil {
			return err
		}
	}
	score := cfg.OOMScores.Primary
	if isReplica {
		score = cfg.OOMScores.Replica
	}
	if !wanted {
		score = o.base
	} else if cfg.OOMScoreAdj != "absolute" {
		score += o.base
	}
	if err := os.WriteFile(oomScoreFile, []byte(strconv.Itoa(min(max(score, -1000), 1000))), 0); err != nil {
		return err
	}
	o.adjusted = wanted
	return nil
}
