package debugcmd

import (
	"math/rand/v2"

	. "gyre/internal/command"
	"gyre/internal/glob"
)

// testPatterns checks two laws on random input: an escaped text matches itself,
// and a star in front of a pattern absorbs a byte in front of what that matches.
func testPatterns(c *Call) error {
	const rounds = 100_000
	for range rounds {
		pattern, text := randomGlob(), randomGlob()
		var escaped []byte
		for _, b := range text {
			escaped = append(escaped, '\\', b)
		}
		if !glob.Match(escaped, text) {
			return Errorf("ERR %q does not match %q", escaped, text)
		}
		starred, longer := append([]byte("*"), pattern...), append([]byte("a"), text...)
		if glob.Match(pattern, text) && !glob.Match(starred, longer) {
			return Errorf("ERR %q does not match %q", starred, longer)
		}
	}
	c.Out.Simple("Apparently Redis did not crash: test passed")
	return nil
}

// randomGlob is short and draws on few bytes, so that matches are common.
func randomGlob() []byte {
	const alphabet = `ab**?[]^-\`
	s := make([]byte, rand.IntN(8))
	for i := range s {
		s[i] = alphabet[rand.IntN(len(alphabet))]
	}
	return s
}
