package metacmd

import (
	"errors"
	"fmt"
	"strings"
)

// kind is the type of an argument, under its name in COMMAND DOCS.
type kind string

const (
	kindString   kind = "string"
	kindInteger  kind = "integer"
	kindDouble   kind = "double"
	kindPattern  kind = "pattern"
	kindUnixTime kind = "unix-time"
	kindKey      kind = "key"
	kindToken    kind = "pure-token"
	kindOneOf    kind = "oneof"
	kindBlock    kind = "block"
)

// emptyToken is how a Syntax spells the empty string.
const emptyToken = `""`

// argument is a node in the tree that a Spec's Syntax describes.
type argument struct {
	name    string
	kind    kind
	token   string      // the word that introduces it, if any
	parts   []*argument // of a block or a choice
	keySpec int         // of a key

	optional, multiple bool
	multipleToken      bool // the token repeats too
}

func (a *argument) flags() []string {
	var flags []string
	if a.optional {
		flags = append(flags, "optional")
	}
	if a.multiple {
		flags = append(flags, "multiple")
	}
	if a.multipleToken {
		flags = append(flags, "multiple_token")
	}
	return flags
}

// parser holds the words of a Syntax that are still to be read:
//
//	sequence = { item [ "..." ] }
//	item     = name | TOKEN | "[" choice "]" | "<" choice ">"
//	choice   = sequence { "|" sequence }
type parser struct{ words []string }

func parseSyntax(syntax string) ([]*argument, error) {
	for _, mark := range [...]string{"[", "]", "<", ">", "|", "..."} {
		syntax = strings.ReplaceAll(syntax, mark, " "+mark+" ")
	}
	p := parser{strings.Fields(syntax)}
	args, err := p.sequence()
	if err == nil && len(p.words) > 0 {
		return nil, fmt.Errorf("unexpected %q", p.words[0])
	}
	return args, err
}

func (p *parser) accept(word string) bool {
	if len(p.words) == 0 || p.words[0] != word {
		return false
	}
	p.words = p.words[1:]
	return true
}

func (p *parser) sequence() ([]*argument, error) {
	var args []*argument
	for {
		a, err := p.item()
		if a == nil {
			return args, err
		}
		if p.accept("...") {
			a = repeated(a)
		}
		args = append(args, a)
	}
}

// item returns nil at the end of a sequence.
func (p *parser) item() (*argument, error) {
	switch {
	case p.accept("<"):
		return p.choice(">")
	case p.accept("["):
		a, err := p.choice("]")
		if err == nil {
			a.optional = true
		}
		return a, err
	case len(p.words) == 0:
		return nil, nil
	}
	word := p.words[0]
	if word == "]" || word == ">" || word == "|" || word == "..." {
		return nil, nil
	}
	p.words = p.words[1:]
	if word == emptyToken {
		return &argument{name: "empty-string", kind: kindToken}, nil
	}
	if word == strings.ToUpper(word) {
		return &argument{name: strings.ToLower(word), kind: kindToken, token: word}, nil
	}
	return &argument{name: word, kind: kindString}, nil
}

func (p *parser) choice(closing string) (*argument, error) {
	var options []*argument
	for more := true; more; more = p.accept("|") {
		args, err := p.sequence()
		if err != nil {
			return nil, err
		}
		if len(args) == 0 {
			return nil, errors.New("empty alternative")
		}
		options = append(options, join(args))
	}
	if !p.accept(closing) {
		return nil, fmt.Errorf("missing %q", closing)
	}
	if len(options) == 1 {
		return options[0], nil
	}
	return group(kindOneOf, options...), nil
}

// join makes one argument of a sequence. A leading token becomes the token of
// what follows it, as clients expect of "EX seconds".
func join(args []*argument) *argument {
	head := args[0]
	if len(args) == 1 {
		return head
	}
	if head.kind != kindToken || head.flags() != nil {
		return group(kindBlock, args...)
	}
	rest := args[1]
	if len(args) > 2 || rest.token != "" || rest.optional {
		rest = group(kindBlock, args[1:]...)
	}
	rest.token = head.token
	return rest
}

// repeated returns an argument that is a, as a whole, once or more.
func repeated(a *argument) *argument {
	if a.multiple {
		a = group(kindBlock, a)
	}
	a.multiple = true
	a.multipleToken = a.token != "" && a.kind != kindToken
	return a
}

// group names a block or a choice after its parts. Clients do not show the name.
func group(k kind, parts ...*argument) *argument {
	names := make([]string, len(parts))
	for i, part := range parts {
		names[i] = part.name
	}
	return &argument{name: strings.Join(names, "-"), kind: k, parts: parts}
}
