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
	// notNodeTitle finds the titles of traces and of tables of nodes.
	notNodeTitle = regexp.MustCompile(`^(time|timestamp|ts|date|object|content|url|size|lat|latitude|lon|lng|long|longitude|label|x|y)$`)
	isPajek      = anyLine(`(?i)^\*(vertices|edges|arcs)\b`)
)

// doubtful is an error about the file as a whole.
type doubtful struct{ error }

// doubt refuses a reading that was not asked for, and names the format that
// would settle it.
func (b *builder) doubt(format, why string, args ...any) error {
	if b.asked {
		return nil
	}
	return doubtful{fmt.Errorf("%s; to read it as %s, give --format %[2]s (topology.format in an experiment)", fmt.Sprintf(why, args...), format)}
}

// doubtRows looks at the first rows of an edge list without a header, for what
// else has two or more words on a line.
func (b *builder) doubtRows(above, rows [][]string) error {
	if len(rows) == 0 {
		return nil
	}
	bare := func(row []string) int {
		return textfile.Matching(joinUnits(row[min(2, len(row)):]), func(c string) bool { return kindOfValue(c) == ignored && !strings.ContainsAny(c, "={") })
	}
	titles := rows[0]
	if len(above) > 0 {
		titles = above[len(above)-1]
	}
	switch {
	case isPajek(b.head):
		return b.doubt(formatEdgeList, "this looks like Pajek's format, which is not read; save it as GraphML")
	case len(titles) > 2 && len(titles) == len(rows[len(rows)-1]) && isWordy(titles) &&
		slices.ContainsFunc(titles[:2], func(c string) bool { return notNodeTitle.MatchString(strings.ToLower(c)) }):
		return b.doubt(formatEdgeList, "by its header, %.100q, this is a trace or a table of nodes; a table of links has source and target", strings.Join(titles, " "))
	case looksLikeNeighbours(rows), looksLikeNeighbours(slices.Concat(above, rows)):
		return b.doubt(formatAdjacencyList, "this looks like an adjacency list, a node and its neighbours on each line; "+
			"if the lines are links with values, give --format %s", formatEdgeList)
	case len(rows) > 2 && textfile.Mostly(rows, func(row []string) bool {
		return len(row) > 2 && textfile.Matching(row, isNoLink)+textfile.Matching(row, isPlainLink) == len(row)
	}):
		return b.doubt(formatMatrix, "with little but 0 and 1, this looks like an adjacency matrix that is not square or has a bad entry")
	case textfile.Mostly(rows, func(row []string) bool { return bare(row) > 2 }):
		return b.doubt(formatEdgeList, "most values would be ignored, for want of a header or units; "+
			"if this is an adjacency matrix or list, give --format %s or %s", formatMatrix, formatAdjacencyList)
	case textfile.Mostly(rows, func(row []string) bool { return slices.ContainsFunc(endsOf(row), fraction.MatchString) }) && len(rows) > 2 && !reusesNodes(rows):
		return b.doubt(formatEdgeList, "the first two columns hold fractions, so they look like times or coordinates, not nodes")
	case len(rows) > 2 && looksTagged(rows):
		return b.doubt(formatEdgeList, "the first column looks like the kind of each record, as in DIMACS files, not a node; remove it")
	}
	for _, row := range rows {
		if i := slices.IndexFunc(endsOf(row), isNoName); i >= 0 {
			return b.doubt(formatEdgeList, "%.40q looks like a part of some other syntax, not a node", row[i])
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

func looksTagged(rows [][]string) bool {
	tags := map[string]bool{}
	for _, row := range rows {
		tags[row[0]] = true
	}
	return len(tags) <= 4 && !reusesNodes(rows) && textfile.Mostly(rows, func(row []string) bool {
		return len(row) > 2 && len(row[0]) == 1 && isWord(row[0]) && wholeNumber.MatchString(row[1]) && wholeNumber.MatchString(row[2])
	})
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
	nodes, links, counts := countsOf(first)
	switch {
	case counts && records > 2 && links == records-1 && len(b.nodes)-2 <= nodes && nodes <= len(b.nodes):
		return b.doubt(formatEdgeList, "the first line seems to count the nodes and links; if so, put # before it")
	case records >= 4 && 2*b.loops > records:
		return b.doubt(formatEdgeList, "most lines would join a node to itself")
	case first != nil && b.format == formatEdgeList && len(b.nodes) >= 10 && 4*len(b.components()[0]) < len(b.nodes):
		return b.doubt(formatEdgeList, "the lines hardly join up: no part has a quarter of the %d nodes, so the first two columns do not look like ends of links", len(b.nodes))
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
