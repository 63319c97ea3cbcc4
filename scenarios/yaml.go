package scenarios

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/token"

	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/internal/units"
)

type nodeKind int

const (
	scalarNode nodeKind = iota
	listNode
	mapNode
)

// A node is a YAML value with its aliases resolved. Scalars stay text, since only
// the key knows what they mean.
type node struct {
	kind    nodeKind
	line    int
	text    string
	items   []*node
	entries []entry
	size    int // of the tree below, with each alias counted in full
}

type entry struct {
	name  string
	line  int
	value *node
}

// String shows the start of the value, for a message.
func (n *node) String() string {
	var parts []string
	switch n.kind {
	case listNode:
		for _, item := range n.items[:min(len(n.items), 20)] {
			parts = append(parts, item.String())
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case mapNode:
		for _, e := range n.entries[:min(len(n.entries), 20)] {
			parts = append(parts, e.name+": "+e.value.String())
		}
		return "{" + strings.Join(parts, ", ") + "}"
	default:
		return n.text[:min(len(n.text), 200)]
	}
}

// entry returns the value of that name in a mapping, or nil.
func (n *node) entry(name string) *node {
	if i := slices.IndexFunc(n.entries, func(e entry) bool { return e.name == name }); i >= 0 {
		return n.entries[i].value
	}
	return nil
}

// texts reads one text or a list of them.
func (n *node) texts() (list []string) {
	if n.kind != listNode {
		return []string{n.String()}
	}
	for _, item := range n.items {
		list = append(list, item.String())
	}
	return list
}

const maxNodes = 1_000_000

// parseValue reads the value of a command-line flag: YAML if it is bracketed, and
// else plain text.
func parseValue(text string) (*node, error) {
	text = strings.TrimSpace(text)
	if strings.HasPrefix(text, "[") || strings.HasPrefix(text, "{") {
		return parseYAML(text)
	}
	return &node{text: text}, nil
}

func parseYAML(text string) (root *node, err error) {
	file, err := parseGuarded(text)
	if _, located := errors.AsType[*textio.LineError](err); located {
		return nil, err
	}
	if syntax, ok := errors.AsType[yaml.Error](err); ok {
		return nil, textio.AtLine(syntax.GetToken().Position.Line,
			"this is not valid YAML: %s; check its brackets, quotes and indentation (no tabs)", syntax.GetMessage())
	} else if err != nil {
		return nil, textio.AtLine(1, "this is not valid YAML: %v", err)
	}
	for _, doc := range file.Docs {
		if doc.Body == nil || doc.Body.Type() == ast.DirectiveType {
			continue
		}
		if root, err = (anchors{}).convert(doc.Body); err != nil {
			return nil, err
		}
	}
	if root == nil {
		return &node{line: 1}, nil
	}
	return root, nil
}

type anchors map[string]*node

func (a anchors) convert(from ast.Node) (*node, error) {
	if from == nil {
		return &node{size: 1}, nil
	}
	n := &node{line: from.GetToken().Position.Line, size: 1}
	var err error
	switch v := from.(type) {
	case *ast.AnchorNode:
		n, err = a.convert(v.Value)
		a[v.Name.GetToken().Value] = n
	case *ast.AliasNode:
		name := v.Value.GetToken().Value
		if a[name] == nil {
			return nil, textio.AtLine(n.line, "the alias *%s has no anchor before it; define &%s first", name, name)
		}
		return a[name], nil
	case *ast.TagNode:
		return a.convert(v.Value)
	case *ast.SequenceNode:
		err = a.list(n, v)
	case *ast.MappingNode:
		err = a.mapping(n, v.Values)
	case *ast.MappingValueNode:
		err = a.mapping(n, []*ast.MappingValueNode{v})
	case *ast.LiteralNode:
		n.text = strings.TrimSpace(v.Value.Value)
	case *ast.NullNode:
	default:
		n.text = strings.TrimSpace(from.GetToken().Value)
	}
	if err == nil && n.size > maxNodes {
		err = textio.AtLine(n.line, "aliases expand to over a million values; use sweep or cases in their place")
	}
	return n, err
}

var (
	startsWithDigit = regexp.MustCompile(`^\d`)
	wholeNumber     = regexp.MustCompile(`^[-+]?\d+$`)
)

func (a anchors) list(n *node, from *ast.SequenceNode) error {
	n.kind = listNode
	// In [0,1, 0,2] some commas have a space and some do not, which gives them away.
	var glued string
	spaced := false
	for i, value := range from.Values {
		item, err := a.convert(value)
		if !from.IsFlowStyle && err == nil {
			err = checkNesting(from.Entries[i].Start, value)
		}
		if err != nil {
			return err
		}
		if t := value.GetToken(); from.IsFlowStyle && i > 0 && item.kind == scalarNode {
			if before := n.items[i-1].text; !startsWithDigit.MatchString(t.Origin) {
				spaced = spaced || strings.HasPrefix(t.Origin, " ")
			} else if wholeNumber.MatchString(before) {
				glued = before + "," + item.text
			}
		}
		n.items, n.size = append(n.items, item), n.size+item.size
	}
	if glued != "" && spaced {
		return textio.AtLine(n.line, "%q %v; or, if these are two values, put a space after the comma", glued,
			units.ErrComma)
	}
	return nil
}

// checkNesting catches a fault of the parser: after a dash, anchor or tag with nothing
// behind it, the parser takes the keys that follow for its value, however they are indented.
func checkNesting(parent *token.Token, value ast.Node) error {
	switch v := value.(type) {
	case *ast.AnchorNode:
		return checkNesting(parent, v.Value)
	case *ast.TagNode:
		return checkNesting(parent, v.Value)
	case *ast.MappingNode:
		if !v.IsFlowStyle && len(v.Values) > 0 {
			return checkNesting(parent, v.Values[0])
		}
	case *ast.MappingValueNode:
		if key := v.Key.GetToken().Position; key.Line > parent.Position.Line && key.Column <= parent.Position.Column {
			return textio.AtLine(parent.Position.Line, "this entry is empty; fill it in, or remove the line")
		}
	}
	return nil
}

// keyName looks through a key's anchor, tag or question mark, and resolves an alias.
func (a anchors) keyName(key ast.Node) (string, error) {
	switch v := key.(type) {
	case *ast.MappingKeyNode:
		return a.keyName(v.Value)
	case *ast.NullNode:
		return v.GetToken().Value, nil
	}
	n, err := a.convert(key)
	if err != nil {
		return "", err
	} else if n.kind != scalarNode {
		return "", textio.AtLine(n.line, "%v cannot be a key; write its name", n)
	}
	return n.text, nil
}

func (a anchors) mapping(n *node, pairs []*ast.MappingValueNode) error {
	n.kind = mapNode
	lines := map[string]int{}
	var merged []*node
	for i, pair := range pairs {
		t := pair.Key.GetToken()
		name, err := a.keyName(pair.Key)
		if err != nil {
			return err
		}
		e := entry{name: name, line: t.Position.Line}
		if e.value, err = a.convert(pair.Value); err != nil {
			return err
		}
		if err := checkNesting(t, pair.Value); err != nil && !pair.IsFlowStyle {
			return err
		}
		n.size += e.value.size
		if pair.Key.IsMergeKey() {
			merged = slices.Concat(merged, []*node{e.value}, e.value.items)
			continue
		}
		// {activity: 0,1} reads as a second key named 1.
		if i > 0 && len(n.entries) > 0 && startsWithDigit.MatchString(e.name) && e.value.String() == "" {
			before := n.entries[len(n.entries)-1]
			return textio.AtLine(e.line, "%s: %q %v", before.name, before.value.String()+","+e.name, units.ErrComma)
		}
		if first, ok := lines[e.name]; ok {
			return textio.AtLine(e.line, "%s is repeated from line %d; keep one of them", e.name, first)
		}
		lines[e.name], n.entries = e.line, append(n.entries, e)
	}
	for _, source := range merged {
		for _, e := range source.entries {
			if _, ok := lines[e.name]; !ok && n.size <= maxNodes {
				lines[e.name], n.entries = e.line, append(n.entries, e)
			}
		}
	}
	return nil
}
