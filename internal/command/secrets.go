package command

import "slices"

// Shown returns a request as SLOWLOG and MONITOR may show it.
func (s *Spec) Shown(args [][]byte) [][]byte {
	if s.Redact != nil {
		args = slices.Clone(args)
		s.Redact(args)
	}
	return args
}

// Hide replaces arguments with a word that says so.
func Hide(args [][]byte) {
	for i := range args {
		args[i] = []byte("(redacted)")
	}
}

// SecretFrom is Spec.Redact for a command whose arguments are secret from i on.
func SecretFrom(i int) func([][]byte) {
	return func(args [][]byte) { Hide(args[i:]) }
}

// SecretAfter is Spec.Redact for a command whose options start at argument i. It
// has the number of secret arguments that follow each word, in lower case.
func SecretAfter(i int, words map[string]int) func([][]byte) {
	return func(args [][]byte) {
		for rest := args[min(i, len(args)):]; len(rest) > 0; rest = rest[1:] {
			for word, n := range words {
				if Is(rest[0], word) {
					Hide(rest[1:min(1+n, len(rest))])
				}
			}
		}
	}
}
