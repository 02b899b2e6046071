package difftest

import (
	"bytes"
	"slices"

	"gyre/resp"
)

func streamsIn70() []difference {
	return []difference{
		// 7.2 tells when a consumer last got an entry.
		{commands: []string{"XINFO"}, normalize: withoutActivity},
		// 7.2 creates a consumer even if there is nothing to give it.
		{commands: []string{"XREADGROUP"}, guard: followsEnrolment},
		// 7.2 refuses a last ID below that of a deleted entry.
		{commands: []string{"XSETID"}, guard: func(args []string) bool { return len(args) < 3 || args[2] == greatestID }},
		// 7.2 names the command in this error.
		{commands: []string{"XREAD", "XREADGROUP"}, normalize: func(v resp.Value) resp.Value {
			if bytes.HasPrefix(v.Text, []byte("ERR Unbalanced ")) {
				v.Text = []byte("ERR Unbalanced")
			}
			return v
		}},
	}
}

func withoutActivity(v resp.Value) resp.Value {
	for i := range v.Elems {
		v.Elems[i] = withoutActivity(v.Elems[i])
	}
	if i := slices.IndexFunc(v.Elems, func(e resp.Value) bool {
		return string(e.Text) == "inactive" || string(e.Text) == "active-time"
	}); i >= 0 {
		v.Elems = slices.Delete(slices.Clone(v.Elems), i, i+2)
	}
	return v
}

// followsEnrolment allows the forms of XREADGROUP before which the family creates the consumer.
func followsEnrolment(args []string) bool {
	n := len(args)
	return (n == 9 && args[4] == "COUNT" || n == 8 && args[4] == "NOACK") && args[1] == "GROUP" && args[n-3] == "STREAMS"
}
