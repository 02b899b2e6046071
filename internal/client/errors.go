package client

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"gyre/internal/command"
	"gyre/internal/info"
)

const (
	maxCodeLength = 31
	// maxCodes bounds what scripts, which can make up any code, may add to INFO.
	maxCodes = 128
)

// ErrorStats counts error replies.
type ErrorStats struct {
	Total int64
	// Unexpected counts those that were for a primary.
	Unexpected int64

	byCode map[string]*int64
}

// Count adds an error reply.
func (s *ErrorStats) Count(err error) {
	s.Total++
	code, _, found := strings.Cut(err.Error(), " ")
	if !found || len(code) > maxCodeLength {
		code = "ERR"
	}
	code = strings.Map(fieldSafe, code)
	if s.byCode[code] == nil && len(s.byCode) >= maxCodes {
		code = "ERR"
	}
	if s.byCode == nil {
		s.byCode = map[string]*int64{}
	}
	if s.byCode[code] == nil {
		s.byCode[strings.Clone(code)] = new(int64)
	}
	*s.byCode[code]++
}

func fieldSafe(r rune) rune {
	if strings.ContainsRune("#:\r\n", r) {
		return '_'
	}
	return r
}

// Info writes the section errorstats.
func (s *ErrorStats) Info(r *info.Report) {
	for _, code := range slices.Sorted(maps.Keys(s.byCode)) {
		r.Fieldf("errorstat_"+code, "count=%d", *s.byCode[code])
	}
}

// Fail replies with an error.
func (cl *Client) Fail(err error) {
	r := cl.registry
	if _, repeats := errors.AsType[command.Relayed](err); !repeats {
		r.Errors.Count(err)
	}
	if cl.Is(Primary) {
		r.Errors.Unexpected++
		r.log.Warningf("== CRITICAL == A command from the primary has failed, so this replica may differ from it: %v", err)
		if r.PrimaryFailed != nil {
			r.PrimaryFailed(err)
		}
	}
	cl.Out.Error(err.Error())
}
