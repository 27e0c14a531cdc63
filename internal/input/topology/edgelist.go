package topology

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"decider/internal/input/textfile"
)

const (
	// maxTitle is how many lines may stand above a table.
	maxTitle = 10
	// sampleRows is how many lines decide a table's separator and header.
	sampleRows = 500
)

var (
	fromTitle = regexp.MustCompile(`^((source|src|from|start)(node)?(id)?|(node|router|id|as|asn|city|site|pop|vertex)[1a]|[au])$`)
	toTitle   = regexp.MustCompile(`^((target|dst|dest|destination|to|end)(node)?(id)?|(node|router|id|as|asn|city|site|pop|vertex)[2b]|[bv])$`)
	// tuple finds a link as Python prints it, alone or in a list of one a line.
	tuple = regexp.MustCompile(`^\s*\[?\s*[(\[]([^(\[{]*[,;\t][^(\[{]*(?:\{.*\})?)[)\]]\s*[,\]]?\s*$`)
	// arrow finds what people write between two nodes.
	arrow = regexp.MustCompile(`^(\s*[^\s,;|]+?)(?:\s*(?:<-+>|--?>)\s*|\s+--?\s+)([^\s,;|]+);?(\s|$)`)
	// keyedValue finds the entries of networkx's {'weight': 3}.
	keyedValue = regexp.MustCompile(`['"]([^'"]+)['"]\s*:\s*(?:[\w.]+\()?['"]?([^'",})]*)`)
)

// linkTable is the layout of an edge list.
type linkTable struct {
	*builder
	splitter  textfile.Splitter
	from, to  int
	header    []string
	commented bool      // the header is in a comment, so values that it does not explain speak for themselves
	third     attribute // what a bare third column is taken for
	start     int       // the line of the first link
	link      element   // the one being read
}

// readEdgeList reads one link a line.
func readEdgeList(b *builder) error {
	b.implicit = true
	sample := slices.Clone(b.head[:min(len(b.head), sampleRows)])
	t, plain := linkTable{builder: b, to: 1, third: b.bareValue()}, notationOf(textfile.DataLines(sample))
	for i, line := range sample {
		sample[i] = plain(line)
	}
	t.splitter.Separator = cmp.Or(b.separator, textfile.Separator(sample))
	if isIntra(sample) && b.separator == 0 { // its names hold commas
		t.splitter.Separator = textfile.Blanks
	}
	above, rows := t.findStart(sample)
	titles := t.header
	if titles == nil && len(above) > 0 && len(above[len(above)-1]) == len(rows[0]) {
		titles = above[len(above)-1]
	}
	b.menu = "\nThe columns are:" + textfile.Menu(titles, rows) + "\nIf each line is a link, say which is which with --columns from=N,to=N (topology.columns in an experiment). " +
		"Add delay, rate, weight, queue or loss likewise, and --separator if the columns are cut wrongly"
	if t.header == nil && b.format == formatEdgeList {
		if err := b.doubtRows(above, rows); err != nil {
			return err
		}
	}
	if t.header != nil && b.chosen[target] == "" && propertyOf(t.header[t.to]).kind != ignored {
		b.line = t.start - 1
		return errors.New("the header needs a column for each end of a link, such as source and target")
	}
	t.from, t.to = cmp.Or(whole(b.chosen[source]), t.from+1)-1, cmp.Or(whole(b.chosen[target]), t.to+1)-1
	var first []string
	records, mayListNodes := 0, !reusesNodes(rows)
	listed := map[string]bool{} // the first column, while it may be a list of nodes
	joinsListed := func(cells []string) bool { return len(cells) > 1 && listed[cells[0]] && listed[cells[1]] }
	err := b.eachLine(func(line string) error {
		line, keyed, _ := strings.Cut(plain(line), "{'")
		cells := t.cells(line)
		switch {
		case b.line < t.start || len(cells) == 0 || slices.Equal(cells, t.header):
			return nil
		case b.comment == "#" && b.line > len(b.head) && !b.asked && joinsListed(cells): // too late for isTGF
			return b.doubt(formatTGF, "the lines above the # before line %d seem to list the nodes, as in the Trivial Graph Format", b.line)
		case strings.Count(line, `"`)%2 == 1:
			return errors.New("a quote is not closed on its line")
		case records == 0 && t.header == nil:
			first = cells
		}
		records++
		if mayListNodes {
			listed[cells[0]] = true
		}
		return t.row(cells, keyed)
	})
	return cmp.Or(err, b.doubtGraph(first, records))
}

// notationOf returns what rewrites these lines as plain rows.
func notationOf(lines []string) func(line string) string {
	switch {
	case textfile.Mostly(lines, tuple.MatchString):
		return func(line string) string {
			if strings.Trim(line, "[] \t") == "" {
				return ""
			}
			nodes, keyed, isKeyed := strings.Cut(tuple.ReplaceAllString(line, "$1"), "{")
			nodes = strings.ReplaceAll(nodes, "'", `"`)
			if isKeyed {
				return nodes + "{" + keyed
			}
			return nodes
		}
	case textfile.Mostly(lines, arrow.MatchString):
		return func(line string) string { return arrow.ReplaceAllString(line, "$1 $2$3") }
	}
	return func(line string) string { return line }
}

// cells returns no cells for a comment.
func (t *linkTable) cells(line string) []string {
	if strings.HasPrefix(line, "%") || strings.HasPrefix(line, "//") || textfile.IsComment([]byte(line)) {
		return nil
	}
	if t.splitter.Separator == textfile.Blanks {
		return uncommented(t.splitter.Titles(strings.ReplaceAll(line, "\u00a0", " ")))
	}
	// Here a bare # may start a value, such as a spreadsheet's #N/A.
	line, _, _ = strings.Cut(line, "# ")
	return t.splitter.Strings(line)
}

// findStart finds the header, if any, and passes over a title. It returns the
// rows of the title, and the others.
func (t *linkTable) findStart(sample []string) (above, rows [][]string) {
	var lines []int
	var values []string
	for i, line := range sample {
		line, _, _ = strings.Cut(line, "{'")
		if cells := t.cells(line); len(cells) > 0 {
			rows, lines = append(rows, cells), append(lines, i+1)
			values = append(values, cells...)
		}
	}
	t.mark = textfile.DecimalMark(values)
	if t.mark == 0 && t.splitter.Separator == ';' {
		t.mark = ','
	}
	title := 0
	for i := 0; i < min(len(rows), maxTitle) && t.header == nil; i++ {
		if t.takeHeader(rows[i], rows[i+1:]) {
			title, t.start = i, lines[i]+1
		}
	}
	for t.header == nil && title < min(len(rows)-1, maxTitle) && isTitle(rows[title], rows[title+1:]) {
		title, t.start = title+1, lines[title+1]
	}
	for _, line := range lines[:title] {
		t.tally.Add(line, "line", "at the top skipped as a title")
	}
	if t.header != nil {
		title++
	}
	for i := textfile.Cell(lines, title) - 2; t.header == nil && i >= 0; i-- {
		t.takeComment(sample[i], rows[title:])
	}
	return rows[:title], rows[title:]
}

// takeHeader takes the row, and reports so, if it titles the columns. Titles such as
// "src" may also be nodes; then they occur again below.
func (t *linkTable) takeHeader(row []string, below [][]string) bool {
	column := func(k kind, usual *regexp.Regexp) int {
		return slices.IndexFunc(row, func(c string) bool {
			return isChosenTitle(c, t.chosen[k]) || (t.chosen[k] == "" || whole(t.chosen[k]) > 0) && usual.MatchString(textfile.Plain(c))
		})
	}
	from, to := column(source, fromTitle), column(target, toTitle)
	described := slices.ContainsFunc(row, t.explains)
	switch {
	case from < 0 || to < 0:
		if !described || len(row) < 3 || propertyOf(row[0]).kind != ignored && t.chosen[source] == "" || len(below) == 0 || len(below[0]) != len(row) {
			return false
		}
		from, to = 0, 1
	case !described:
		isNode := func(r []string) bool {
			return !slices.Equal(r, row) && (slices.Contains(r, row[from]) || slices.Contains(r, row[to]))
		}
		if len(below) == 0 || len(row[from]) == 1 || slices.ContainsFunc(row, isValue) || slices.ContainsFunc(below, isNode) {
			return false
		}
	}
	t.header, t.from, t.to = row, from, to
	return true
}

// explains reports whether a title is a property's, or one that the user chose.
func (t *linkTable) explains(title string) bool {
	return isWord(title) && propertyOf(title).kind != ignored || slices.ContainsFunc(t.chosen[:], func(want string) bool { return isChosenTitle(title, want) })
}

// takeComment takes a comment that has a title for each column. Prose may seem to,
// so it must name the second end or the first value too.
func (t *linkTable) takeComment(line string, rows [][]string) {
	for _, separator := range []byte{t.splitter.Separator, textfile.Blanks} {
		row := (&textfile.Splitter{Separator: separator}).Titles(strings.TrimLeft(line, "#% \t"))
		if len(row) != len(rows[0]) || len(row) < 3 || t.commented || propertyOf(row[1]).kind != ignored {
			continue
		}
		if t.explains(row[2]) || toTitle.MatchString(textfile.Plain(row[1])) && slices.ContainsFunc(row, t.explains) {
			t.commented = t.takeHeader(row, rows)
		}
	}
}

// isValue reports whether a cell can describe a link.
func isValue(cell string) bool {
	return isAbsent(cell) || strings.ContainsAny(cell[:1], "+-.{") || strings.IndexFunc(cell, unicode.IsDigit) == 0 || strings.Contains(cell, "=")
}

func isWord(cell string) bool { return !isValue(cell) }

// isTitle reports whether the row is no link, or has words where all rows
// below have numbers.
func isTitle(row []string, below [][]string) bool {
	if len(row) < 2 {
		return true
	}
	values, last := joinUnits(row[2:]), below[len(below)-1]
	last = joinUnits(last[len(endsOf(last)):])
	for i, value := range values {
		if isWord(value) && (i < len(last) && isValue(last[i]) || !slices.ContainsFunc(last, isWord)) {
			return true
		}
	}
	// Two words are no link if all links have values, and none has either for an end.
	linked := func(r []string) bool {
		return len(r) <= len(row) || slices.Contains(r, row[0]) || slices.Contains(r, row[1])
	}
	worded := func(r []string) bool { return slices.ContainsFunc(endsOf(r), isWord) }
	return isWord(row[0]) && isWord(row[1]) && (!slices.ContainsFunc(below, worded) || len(row) == 2 && len(below) > 2 && !slices.ContainsFunc(below, linked))
}

func (t *linkTable) row(cells []string, keyed string) error {
	if len(cells) <= max(t.from, t.to) {
		return fmt.Errorf("a link needs two nodes, in columns %d and %d", t.from+1, t.to+1)
	}
	if len(cells) > max(len(t.header), 2) {
		cells = append(cells[:2:2], joinUnits(cells[2:])...)
	}
	e := &t.link
	e.line, e.attributes = t.line, e.attributes[:0]
	for i, cell := range cells {
		e.attributes = append(e.attributes, t.attribute(i, cell))
	}
	if keyed != "" {
		for _, m := range keyedValue.FindAllStringSubmatch("'"+keyed, -1) {
			e.attributes = append(e.attributes, attribute{key: m[1], value: strings.TrimSpace(m[2])})
		}
	}
	slices.Reverse(e.attributes) // here the last of two with one meaning holds
	return t.edge(e)
}

// attribute says what a cell is: by its place, its title, or else its own form.
func (t *linkTable) attribute(at int, cell string) attribute {
	a := attribute{key: textfile.Cell(t.header, at), value: cell, number: at + 1}
	key, value, hasKey := strings.Cut(cell, "=")
	switch {
	case at == t.from:
		a.means = kindNames[source]
	case at == t.to:
		a.means = kindNames[target]
	case a.key != "" && (!t.commented || t.meaning(a).kind != ignored && !hasKey && kindOfValue(cell) == ignored):
	case hasKey:
		return attribute{key: key, value: value}
	case cell == "{}":
		a.value = ""
	case kindOfValue(cell) != ignored:
		a.means = kindNames[kindOfValue(cell)]
	case at == 2 && (t.header == nil || t.commented) && t.chosen[source] == "":
		a.means, a.guess = t.third.means, t.third.guess
	}
	return a
}
