package topology

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"decider/internal/input/textfile"
	"decider/internal/model"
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

// readEdgeList reads one link a line.
func readEdgeList(b *builder) error {
	if b.namedForDelays() {
		return readLinkTable(b, "")
	}
	return readLinkTable(b, "weight")
}

// linkTable is the layout of an edge list.
type linkTable struct {
	splitter textfile.Splitter
	from, to int
	header   []string
	third    string                   // the title of a bare third column; empty if the file's name made it a delay
	plain    func(line string) string // undoes tuples and arrows
	start    int                      // the line of the first link
}

func readLinkTable(b *builder, third string) error {
	b.implicit = true
	sample := slices.Clone(b.head[:min(len(b.head), sampleRows)])
	t := linkTable{plain: notationOf(dataLines(sample)), to: 1, third: third}
	for i, line := range sample {
		sample[i] = t.plain(line)
	}
	t.splitter.Separator = textfile.Separator(sample)
	if isIntra(sample) { // its names hold commas
		t.splitter.Separator = textfile.Blanks
	}
	if above, rows := t.findStart(b, sample); t.header == nil && b.format == formatEdgeList {
		if err := b.doubtRows(above, rows); err != nil {
			return err
		}
	}
	if t.header != nil && propertyOf(t.header[t.to]).kind != ignored {
		b.line = t.start - 1
		return errors.New("the header needs a column for each end of a link, such as source and target")
	}
	var first []string
	records := 0
	err := b.eachLine(func(line string) error {
		if b.line < t.start {
			return nil
		}
		line, keyed, _ := strings.Cut(t.plain(line), "{'")
		cells := t.cells(line)
		if len(cells) > 0 && strings.Count(line, `"`)%2 == 1 {
			return errors.New("a quote is not closed on its line")
		}
		if len(cells) == 0 || t.header != nil && slices.Equal(cells, t.header) {
			return nil
		}
		if records++; records == 1 && t.header == nil {
			first = cells
		}
		return t.link(b, cells, "'"+keyed)
	})
	if err != nil {
		return err
	}
	return b.doubtGraph(first, records)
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
			if nodes = strings.ReplaceAll(nodes, "'", `"`); isKeyed {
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
		return uncommented(t.splitter.Strings(strings.ReplaceAll(line, "\u00a0", " ")))
	}
	// Here a bare # may start a value, such as a spreadsheet's #N/A.
	line, _, _ = strings.Cut(line, "# ")
	return t.splitter.Strings(line)
}

// findStart finds the header, if any, and passes over a title. It returns the
// rows of the title, and the others.
func (t *linkTable) findStart(b *builder, sample []string) (above, rows [][]string) {
	var lines []int
	var values []string
	for i, line := range sample {
		line, _, _ = strings.Cut(line, "{'")
		if cells := t.cells(line); len(cells) > 0 {
			rows, lines = append(rows, cells), append(lines, i+1)
			values = append(values, cells...)
		}
	}
	b.mark = textfile.DecimalMark(values)
	if b.mark == 0 && t.splitter.Separator == ';' {
		b.mark = ','
	}
	title := 0
	for i := range min(len(rows), maxTitle) {
		if t.takeHeader(rows[i], rows[i+1:]) {
			title, t.start = i, lines[i]+1
			break
		}
	}
	for t.header == nil && title < min(len(rows)-1, maxTitle) && isTitle(rows[title], rows[title+1:]) {
		title++
		t.start = lines[title]
	}
	for _, line := range lines[:title] {
		b.tally.Add(line, "line", "at the top skipped as a title")
	}
	return rows[:title], rows[title:]
}

// takeHeader reports whether the row titles the columns. Titles such as "src"
// may also be nodes; then they occur again below.
func (t *linkTable) takeHeader(row []string, below [][]string) bool {
	column := func(re *regexp.Regexp) int {
		return slices.IndexFunc(row, func(c string) bool { return re.MatchString(strings.Join(textfile.Words(c), "")) })
	}
	from, to := column(fromTitle), column(toTitle)
	described := slices.ContainsFunc(row, func(c string) bool { return isWord(c) && propertyOf(c).kind != ignored })
	switch {
	case from < 0 || to < 0:
		if !described || len(row) < 3 || propertyOf(row[0]).kind != ignored || len(below) == 0 || len(below[0]) != len(row) {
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

// isValue reports whether a cell can describe a link.
func isValue(cell string) bool {
	return isAbsent(cell) || strings.ContainsAny(cell[:1], "0123456789+-.{") || strings.Contains(cell, "=")
}

func isWord(cell string) bool { return !isValue(cell) }

// isTitle reports whether the row is no link, or has words where all rows
// below have numbers.
func isTitle(row []string, below [][]string) bool {
	if len(row) < 2 {
		return true
	}
	wordy := func(r []string) bool { return len(r) > 2 && slices.ContainsFunc(joinUnits(r[2:]), isWord) }
	last := below[len(below)-1]
	if wordy(row) && !wordy(last) {
		return true
	}
	return isWord(row[0]) && isWord(row[1]) && !slices.ContainsFunc(below, func(r []string) bool {
		return slices.ContainsFunc(r[:min(2, len(r))], isWord)
	})
}

func (t *linkTable) link(b *builder, cells []string, keyed string) error {
	if len(cells) <= max(t.from, t.to) {
		return errors.New("a link needs two nodes")
	}
	l := unset
	var err error
	if t.header == nil {
		err = t.setUntitled(b, &l, joinUnits(cells[2:]))
	}
	for i := 0; i < min(len(cells), len(t.header)) && err == nil; i++ {
		if i != t.from && i != t.to {
			err = b.setTitled(&l, t.header[i], cells[i])
		}
	}
	for _, m := range keyedValue.FindAllStringSubmatch(keyed, -1) {
		err = errors.Join(err, b.setTitled(&l, m[1], m[2]))
	}
	if err != nil {
		return err
	}
	return b.link(cells[t.from], cells[t.to], l)
}

// setUntitled reads the values after the two nodes, where there is no header.
func (t *linkTable) setUntitled(b *builder, l *model.Link, values []string) (err error) {
	for i, value := range values {
		key, keyed, hasKey := strings.Cut(value, "=")
		switch k := kindOfValue(value); {
		case hasKey:
			err = b.setTitled(l, key, keyed)
		case k != ignored:
			err = b.set(l, property{kind: k}, value)
		case value == "{}" || isAbsent(value):
		case i > 0:
			b.count("value", "ignored for want of a unit or a header")
		case t.third == "":
			b.count("value", "read as delay in ms, because of the file's name")
			err = b.set(l, property{delay, "ms"}, value)
		default:
			err = b.setTitled(l, t.third, value)
		}
		if err != nil {
			return fmt.Errorf("column %d: %w", i+3, err)
		}
	}
	return nil
}
