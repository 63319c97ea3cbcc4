package scenarios

import (
	"cmp"
	"time"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"github.com/osasim/osasim/internal/textio"
)

// The parser's time grows with the square of these.
const (
	maxDepth = 32
	maxKeys  = 2000 // in one mapping, or empty entries in all
)

// The largest valid scenario takes about a second.
const parserPatience = 15 * time.Second

const tooComplex = "the nesting is too deep or the keys are too many for a scenario; check that this is the right file"

// parseGuarded runs the YAML parser so that no file can crash or hang the program.
func parseGuarded(text string) (*ast.File, error) {
	type outcome struct {
		file *ast.File
		err  error
	}
	done := make(chan outcome, 1)
	go func() {
		o := outcome{err: textio.AtLine(1, "this is not valid YAML; check its brackets, quotes and indentation")}
		defer func() {
			_ = recover() // o then still holds the error above.
			done <- o
		}()
		tokens := lexer.Tokenize(text)
		if err := cmp.Or(checkTokens(tokens), checkOneDocument(tokens)); err != nil {
			o.err = err
			return
		}
		o.file, o.err = parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	}()
	select {
	case o := <-done:
		return o.file, o.err
	case <-time.After(parserPatience):
		return nil, textio.AtLine(1, "%s", tooComplex)
	}
}

// checkTokens refuses at once the shapes that are known to be slow.
func checkTokens(tokens token.Tokens) error {
	var open []int // the entries so far of each open bracket, or −1 for a list, which may be long
	var onLine, empty, widest, line, indent int
	keysAt := map[int]int{} // by indentation, since the last list entry that encloses them
	for _, t := range tokens {
		if t.Position.Line != line {
			line, indent, onLine = t.Position.Line, t.Position.Column, 0
		}
		switch t.Type {
		case token.SequenceStartType:
			open = append(open, -1)
		case token.MappingStartType:
			open = append(open, 0)
		case token.SequenceEndType, token.MappingEndType:
			open = open[:max(0, len(open)-1)]
		case token.CollectEntryType:
			if last := len(open) - 1; last >= 0 && open[last] >= 0 {
				open[last]++
				widest = max(widest, open[last])
			}
		case token.SequenceEntryType:
			onLine++
			if t.Next != nil && t.Next.Type == t.Type {
				empty++
			}
			for column := range keysAt {
				if column > t.Position.Column {
					delete(keysAt, column)
				}
			}
			indent = t.Position.Column + 2
		case token.MappingKeyType, token.MappingValueType:
			if len(open) == 0 {
				keysAt[indent]++
				onLine++
			}
		default:
		}
		if max(len(open), onLine, len(keysAt)) > maxDepth || max(keysAt[indent], empty, widest) > maxKeys {
			return textio.AtLine(line, "%s", tooComplex)
		}
	}
	return nil
}

// checkOneDocument goes by the tokens, since the parser drops what follows an empty document.
func checkOneDocument(tokens token.Tokens) error {
	begun, ended, directive := false, false, 0
	for _, t := range tokens {
		switch {
		case t.Type == token.DirectiveType && !begun:
			directive = t.Position.Line
		case t.Type == token.CommentType || t.Position.Line == directive:
		case t.Type == token.DocumentHeaderType || t.Type == token.DocumentEndType:
			ended = begun
		case ended:
			return textio.AtLine(t.Position.Line, "a second YAML document starts here; keep one scenario in a file")
		default:
			begun = true
		}
	}
	return nil
}
