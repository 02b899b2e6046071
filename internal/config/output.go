package config

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gyre/internal/num"
)

// OutputLimit bounds a client's unsent bytes: Hard at any time, and Soft for
// more than Seconds on end. Zero is no bound.
type OutputLimit struct{ Hard, Soft, Seconds int64 }

// OutputLimits holds the limit of each class of client.
type OutputLimits struct{ Normal, Replica, PubSub OutputLimit }

// outputValue changes only the classes that a text names.
type outputValue struct{ field *OutputLimits }

func (outputValue) syntax() string { return "<normal|replica|pubsub> <hard> <soft> <seconds> ..." }

func (l OutputLimit) String() string { return fmt.Sprint(l.Hard, l.Soft, l.Seconds) }

func (v outputValue) String() string {
	return fmt.Sprintf("normal %v slave %v pubsub %v", v.field.Normal, v.field.Replica, v.field.PubSub)
}

func (v outputValue) parse(text string) error {
	words, limits := strings.Fields(text), *v.field
	if len(words)%4 != 0 {
		return refusal("Wrong number of arguments in buffer limit configuration.")
	}
	classes := map[string]*OutputLimit{"normal": &limits.Normal, "slave": &limits.Replica, "replica": &limits.Replica, "pubsub": &limits.PubSub}
	for rule := range slices.Chunk(words, 4) {
		limit := classes[strings.ToLower(rule[0])]
		if limit == nil {
			return refusal("Invalid client class specified in buffer limit configuration.")
		}
		hard, hardOK := num.ParseBytes(rule[1])
		soft, softOK := num.ParseBytes(rule[2])
		seconds, err := strconv.ParseInt(rule[3], 10, 64)
		if !hardOK || !softOK || err != nil || seconds < 0 {
			return refusal("Error in hard, soft or soft_seconds setting in buffer limit configuration.")
		}
		*limit = OutputLimit{hard, soft, seconds}
	}
	*v.field = limits
	return nil
}
