package difftest

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
)

const maxRepeats = 4

// An expansion appends the arguments of one part of a template.
type expansion func(r *rand.Rand, args []string) []string

var (
	templateToken = regexp.MustCompile(`\.\.\.|[][()|]|[^][()|\s.]+(?:\.\d+)?`)
	generatorName = regexp.MustCompile(`^[a-z]+$`)
)

// templateParser reads the notation that the package comment describes.
type templateParser struct {
	tokens []string
	words  words
	err    error
}

func parseTemplate(template string, w words) (expansion, error) {
	p := templateParser{tokens: templateToken.FindAllString(template, -1), words: w}
	expand := p.alternatives("")
	if p.err != nil {
		return nil, fmt.Errorf("template %q: %w", template, p.err)
	}
	return expand, nil
}

// peek returns the next token, or "" at the end.
func (p *templateParser) peek() string {
	if len(p.tokens) == 0 {
		return ""
	}
	return p.tokens[0]
}

func (p *templateParser) take() string {
	token := p.peek()
	if token != "" {
		p.tokens = p.tokens[1:]
	}
	return token
}

func (p *templateParser) alternatives(closing string) expansion {
	choices := []expansion{p.sequence()}
	for p.peek() == "|" {
		p.take()
		choices = append(choices, p.sequence())
	}
	if p.take() != closing {
		p.err = fmt.Errorf("unbalanced brackets: expected %q", closing)
	}
	return func(r *rand.Rand, args []string) []string { return pick(r, choices)(r, args) }
}

func (p *templateParser) sequence() expansion {
	var parts []expansion
	for !slices.Contains([]string{"", "|", "]", ")"}, p.peek()) {
		part := p.part()
		if p.peek() == "..." {
			p.take()
			part = repeated(part, 1, maxRepeats)
		}
		parts = append(parts, part)
	}
	return func(r *rand.Rand, args []string) []string {
		for _, part := range parts {
			args = part(r, args)
		}
		return args
	}
}

func (p *templateParser) part() expansion {
	token := p.take()
	switch token {
	case "[":
		return repeated(p.alternatives("]"), 0, 1)
	case "(":
		return p.alternatives(")")
	}
	generate, known := p.words[token]
	if !known {
		if generatorName.MatchString(token) {
			p.err = fmt.Errorf("no generator is called %q", token)
		}
		generate = oneOf(token)
	}
	return func(r *rand.Rand, args []string) []string { return append(args, generate(r)) }
}

func repeated(part expansion, least, most int) expansion {
	return func(r *rand.Rand, args []string) []string {
		for range least + r.IntN(most-least+1) {
			args = part(r, args)
		}
		return args
	}
}
