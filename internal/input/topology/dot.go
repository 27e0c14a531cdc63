package topology

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"
)

// maxDOT is lower than other limits, since the parser recurses along a chain of nodes.
const maxDOT = 8 << 20

var (
	dotStart  = regexp.MustCompile(`(?im)^\s*(strict\s+)?(di)?graph(\s+("[^"]*"|[^\s{\[]+))?\s*\{`)
	dotString = regexp.MustCompile(`(?s)"(\\.|[^"\\])*"`)
	dotError  = regexp.MustCompile(`(?s)^(\d+):\d+: error: (.*)`)
	// Graphviz reads 5ms as two words, but it is clear what is meant.
	dotQuantity = regexp.MustCompile(dotString.String() + `|=\s*[0-9.]+[A-Za-zµ%][A-Za-z/]*\b`)
)

func isDOT(head []string) bool { return dotStart.MatchString(strings.Join(head, "\n")) }

// graphviz gathers nodes first, since any later statement may describe one further.
type graphviz struct {
	*builder
	described map[int32]*element
	steps     int
}

// dotDefaults are the attributes in force for the nodes and edges that follow.
type dotDefaults struct{ node, edge []attribute }

func readDOT(b *builder) error {
	text, err := b.whole(maxDOT)
	if err != nil {
		return err
	}
	depth := 0
	for _, c := range dotString.ReplaceAll(text, nil) {
		switch c {
		case '}':
			depth = max(depth-1, 0)
		case '{':
			depth++
			if depth > maxDepth {
				return errTooDeep
			}
		}
	}
	file, err := dot.ParseString(dotQuantity.ReplaceAllStringFunc(string(text), func(m string) string {
		if value, ok := strings.CutPrefix(m, "="); ok {
			return `="` + value + `"`
		}
		return m
	}) + "\n")
	if err != nil {
		why := err.Error()
		if m := dotError.FindStringSubmatch(why); m != nil {
			b.line, _ = strconv.Atoi(m[1])
			why = m[2]
		}
		return fmt.Errorf("bad DOT: %.200s", why)
	}
	if len(file.Graphs) > 1 {
		return errors.New("the file holds several graphs; keep one")
	}
	b.mark, b.bothWays = 0, true
	g := graphviz{builder: b, described: map[int32]*element{}}
	if _, err := g.statements(file.Graphs[0].Stmts, dotDefaults{}); err != nil {
		return err
	}
	for i, n := range b.nodes {
		if err := b.node(n.id, g.described[int32(i)]); err != nil {
			return err
		}
	}
	return nil
}

func unquoted(id string) string {
	if len(id) > 1 && id[0] == '"' {
		id = strings.NewReplacer(`\"`, `"`, "\\\n", "", `\n`, " ").Replace(id[1 : len(id)-1])
	}
	return strings.TrimSpace(id)
}

// describeDOT lets later attributes replace earlier ones.
func describeDOT(e *element, attributes []*ast.Attr) error {
	for _, a := range attributes {
		key, value := unquoted(a.Key), unquoted(a.Val)
		if key == "label" && (value == `\N` || strings.HasPrefix(a.Val, "<")) {
			continue
		}
		pairs := []attribute{{key: key, value: value}}
		if x, y, ok := strings.Cut(strings.TrimSuffix(value, "!"), ","); ok && key == "pos" {
			pairs = []attribute{{key: "x", value: x}, {key: "y", value: y}}
		}
		for _, p := range pairs {
			e.attributes = slices.DeleteFunc(e.attributes, func(old attribute) bool { return old.key == p.key })
			if err := e.add(p.key, p.value); err != nil {
				return err
			}
		}
	}
	return nil
}

// statements returns the nodes that they name.
func (g *graphviz) statements(list []ast.Stmt, defaults dotDefaults) (named []string, err error) {
	for _, statement := range list {
		var nodes []string
		switch s := statement.(type) {
		case *ast.Attr:
			g.graphAttribute(unquoted(s.Key), unquoted(s.Val))
		case *ast.AttrStmt:
			err = g.setDefaults(s, &defaults)
		case *ast.NodeStmt:
			nodes, err = g.mention(s.Node, defaults.node, s.Attrs)
		case *ast.Subgraph:
			nodes, err = g.vertex(s, defaults)
		case *ast.EdgeStmt:
			nodes, err = g.edges(s, defaults)
		}
		if err != nil {
			return nil, err
		}
		named = append(named, nodes...)
	}
	return named, nil
}

func (g *graphviz) setDefaults(s *ast.AttrStmt, defaults *dotDefaults) error {
	e := element{attributes: slices.Clone(map[ast.Kind][]attribute{ast.NodeKind: defaults.node, ast.EdgeKind: defaults.edge}[s.Kind])}
	err := describeDOT(&e, s.Attrs)
	switch s.Kind {
	case ast.NodeKind:
		defaults.node = e.attributes
	case ast.EdgeKind:
		defaults.edge = e.attributes
	default:
		for _, a := range e.attributes {
			g.graphAttribute(a.key, a.value)
		}
	}
	const most = 100 // each node has a copy
	if len(defaults.node)+len(defaults.edge) > most {
		return fmt.Errorf("the graph has more than the limit of %d default attributes", most)
	}
	return err
}

func (g *graphviz) mention(n *ast.Node, defaults []attribute, own []*ast.Attr) ([]string, error) {
	id := unquoted(n.ID)
	i, err := g.index(id)
	if err != nil {
		return nil, err
	}
	if g.described[i] == nil {
		g.described[i] = &element{attributes: slices.Clone(defaults)}
	}
	return []string{id}, describeDOT(g.described[i], own)
}

func (g *graphviz) vertex(v ast.Vertex, defaults dotDefaults) ([]string, error) {
	if sub, ok := v.(*ast.Subgraph); ok {
		nodes, err := g.statements(sub.Stmts, defaults)
		seen := map[string]bool{}
		return slices.DeleteFunc(nodes, func(id string) (again bool) {
			again, seen[id] = seen[id], true
			return again
		}), err
	}
	return g.mention(v.(*ast.Node), defaults.node, nil)
}

// edges follows a chain such as a -- b -- {c d}.
func (g *graphviz) edges(s *ast.EdgeStmt, defaults dotDefaults) ([]string, error) {
	e := element{attributes: slices.Clone(defaults.edge)}
	from, err := g.vertex(s.From, defaults)
	if err = cmp.Or(err, describeDOT(&e, s.Attrs)); err != nil {
		return nil, err
	}
	named := slices.Clone(from)
	for edge := s.To; edge != nil; edge = edge.To {
		to, err := g.vertex(edge.Vertex, defaults)
		if err != nil {
			return nil, err
		}
		g.steps += len(from) * len(to)
		if g.steps > MaxLinks {
			return nil, errTooManyLinks
		}
		for _, a := range from {
			for _, b := range to {
				if err := g.edge(e.between(a, b)); err != nil {
					return nil, fmt.Errorf("%.40s -- %.40s: %w", a, b, err)
				}
			}
		}
		from, named = to, append(named, to...)
	}
	return named, nil
}
