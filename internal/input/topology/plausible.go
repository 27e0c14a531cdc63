package topology

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"decider/internal/input/textfile"
	"decider/internal/model"
)

var (
	wholeNumber = regexp.MustCompile(`^\d+$`)
	fraction    = regexp.MustCompile(`^[-+]?\d*[.,]\d+([eE][-+]?\d+)?$`)
	tagged      = regexp.MustCompile(`^[a-z] \d+ \d+( |$)`)
	// notNodeTitle finds the titles of traces and of tables of nodes.
	notNodeTitle = regexp.MustCompile(`(?i)^(time|timestamp|ts|date|object|content|url|size|lat|latitude|lon|lng|long|longitude|label|x|y)$`)
)

// doubtful is an error about the file as a whole. It may name a format to try.
type doubtful struct {
	error
	format string
}

// doubt refuses a reading that was not asked for.
func (b *builder) doubt(format, why string, args ...any) error {
	if b.asked {
		return nil
	}
	return doubtful{fmt.Errorf(why, args...), format}
}

// doubtRows looks at the first rows of an edge list without a header, for what
// else has two or more words on a line.
func (b *builder) doubtRows(above, rows [][]string) error {
	if len(rows) == 0 {
		return nil
	}
	mostly := func(is func(row []string) bool) bool { return len(rows) > 2 && textfile.Mostly(rows, is) }
	titles := rows[0]
	if len(above) > 0 {
		titles = above[len(above)-1]
	}
	switch {
	case len(titles) > 2 && len(titles) == len(rows[len(rows)-1]) && isWordy(titles) && slices.ContainsFunc(titles[:2], notNodeTitle.MatchString):
		return b.doubt("", "by its header, this is a trace or a table of nodes; a table of links has source and target")
	case looksLikeNeighbours(rows), looksLikeNeighbours(slices.Concat(above, rows)):
		return b.doubt(formatAdjacencyList, "this looks like an adjacency list, a node and its neighbours on each line")
	case mostly(func(row []string) bool {
		return len(row) > 2 && textfile.Matching(row, isNoLink)+textfile.Matching(row, isPlainLink) == len(row)
	}):
		return b.doubt(formatMatrix, "with little but 0 and 1, this looks like an adjacency matrix that is not square or has a bad entry")
	case !reusesNodes(rows) && mostly(func(row []string) bool { return slices.ContainsFunc(endsOf(row), fraction.MatchString) }):
		return b.doubt("", "the first two columns hold fractions, so they look like times or coordinates, not nodes")
	case !reusesNodes(rows) && mostly(func(row []string) bool { return tagged.MatchString(strings.Join(row, " ")) }):
		return b.doubt("", "the first column looks like the kind of each record, as in DIMACS files, not a node")
	}
	for _, row := range rows {
		if i := slices.IndexFunc(endsOf(row), isNoName); i >= 0 {
			return b.doubt("", "%.40q looks like a part of some other syntax, not a node", row[i])
		}
	}
	return nil
}

func endsOf(row []string) []string { return row[:min(2, len(row))] }

// isNoName reports whether a cell is rather a piece of a program or a list, or
// the mark for no node.
func isNoName(cell string) bool {
	unpaired := func(opening, closing string) bool {
		return strings.Count(cell, opening) != strings.Count(cell, closing)
	}
	return unpaired("(", ")") || unpaired("[", "]") || unpaired("（", "）") || strings.ContainsAny(cell, "{}=") || cell == "-" || cell == "-1" ||
		strings.HasSuffix(cell, ":") && !strings.HasSuffix(cell, "::") || strings.HasSuffix(cell, ";")
}

// reusesNodes reports whether the first two columns share names, as ends of links do.
func reusesNodes(rows [][]string) bool {
	firsts := map[string]bool{}
	for _, row := range rows {
		firsts[row[0]] = true
	}
	return slices.ContainsFunc(rows, func(row []string) bool { return len(row) > 1 && firsts[row[1]] })
}

// looksLikeNeighbours reports whether each node starts one row at most, and the
// further columns behave as nodes: they vary in number, or only they make the
// graph whole.
func looksLikeNeighbours(rows [][]string) bool {
	if textfile.Mostly(rows, func(row []string) bool {
		return strings.HasSuffix(row[0], ":") && wholeNumber.MatchString(strings.TrimSuffix(row[0], ":"))
	}) {
		return true
	}
	starts, widths, ends := map[string]bool{}, map[int]bool{}, map[string]bool{}
	var further []string
	for _, row := range rows {
		if starts[row[0]] || len(slices.Compact(slices.Sorted(slices.Values(row)))) < len(row) {
			return false
		}
		starts[row[0]], widths[len(row)] = true, true
		for _, end := range endsOf(row) {
			ends[end] = true
		}
		further = append(further, row[min(2, len(row)):]...)
	}
	numbered := wholeNumber.MatchString(strings.TrimSuffix(rows[0][0], ":"))
	likeNodes := func(c string) bool {
		return ends[c] || numbered == wholeNumber.MatchString(c) && (numbered || isWord(c))
	}
	if len(further) == 0 || textfile.Matching(further, likeNodes) < len(further) {
		return false
	}
	if len(widths) > 1 {
		return slices.ContainsFunc(further, func(c string) bool { return ends[c] })
	}
	return parts(rows, 2) > 1 && parts(rows, len(rows[0])) == 1
}

// parts counts the components of the graph that joins the first cells of each row.
func parts(rows [][]string, cells int) int {
	b := newBuilder("", nil, nil)
	for _, row := range rows {
		for _, to := range row[1:cells] {
			_ = b.link(row[0], to, unset) // a bad name is reported when it is read
		}
	}
	return len(b.components())
}

func (b *builder) components() [][]int32 {
	return Components(&model.Graph{Nodes: make([]model.Node, len(b.nodes)), Links: b.links})
}

// doubtGraph looks at what an edge list came to. first is its first row, unless
// it has a header.
func (b *builder) doubtGraph(first []string, records int) error {
	// The first line's nodes are the first two.
	onlyThere := textfile.Matching([]int32{0, 1}, func(v int32) bool {
		return textfile.Matching(b.links, func(l model.Link) bool { return l.A == v || l.B == v }) <= 1
	})
	switch {
	case isCounts(first) && records > 2 && whole(first[1]) == records-1 && len(b.nodes)-onlyThere <= whole(first[0]) && whole(first[0]) <= len(b.nodes):
		return b.doubt("", "the first line seems to count the nodes and links; if so, put # before it")
	case records >= 4 && 2*b.loops > records:
		return b.doubt("", "most lines would join a node to itself")
	case first == nil || b.format != formatEdgeList || len(b.links) == 0:
		return nil
	}
	parts := b.components()
	if len(b.nodes) >= 10 && 4*len(parts[0]) < len(b.nodes) {
		return b.doubt("", "the lines hardly join up: no part has a quarter of the %d nodes, so the first two columns do not look like ends of links", len(b.nodes))
	}
	if len(parts) == 2 && slices.Equal(parts[1], []int32{0, 1}) {
		b.account.Assume("the first line, %.60q, was read as a link, though no other line names its nodes", strings.Join(first, " "))
	}
	return nil
}

// checkCounts refuses a file that holds less than its header says, and warns of
// one that holds more, as after an edit by hand.
func (b *builder) checkCounts(nodes, links, records int) error {
	if nodes == len(b.nodes) && links == records {
		return nil
	}
	differs := fmt.Sprintf("the header says %s and %s, but the file has %d and %d",
		textfile.Count(nodes, "node"), textfile.Count(links, "link"), len(b.nodes), records)
	b.notef("%s", differs)
	if nodes > len(b.nodes) || links > records {
		return b.doubt(b.format, "%s, so it may be cut short", differs)
	}
	return nil
}
