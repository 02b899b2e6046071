package journal

// Audience is a set of the journal's readers.
type Audience uint8

// The readers.
const (
	ToAOF Audience = 1 << iota
	ToReplicas

	ToAll = ToAOF | ToReplicas
)

// span is an effect that is not for all. SELECT, MULTI and EXEC always are.
type span struct {
	from, to int // in the journal's buffer
	audience Audience
}

// SetAudience says who gets the effects that are appended from now on. At first all do.
func (j *Journal) SetAudience(audience Audience) { j.excluded = ToAll &^ audience }

// Audience returns what SetAudience has set.
func (j *Journal) Audience() Audience { return ToAll &^ j.excluded }
