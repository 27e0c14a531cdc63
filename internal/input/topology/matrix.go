package topology

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"decider/internal/input/textfile"
)

// unbracketed strips a row as Python or MATLAB prints it.
func unbracketed(line string) string {
	if !strings.ContainsAny(line, "[]") {
		return strings.TrimRight(line, "; \t")
	}
	return strings.Trim(line, "[],; \t")
}

// matrix is the layout of an adjacency matrix.
type matrix struct {
	splitter textfile.Splitter
	rows     [][]string // those at the start of the file, without their labels
	start    int        // the line of the first
	names    []string   // from a header, if there is one
	labelled bool       // each row starts with its node's name
}

func (m *matrix) cells(line string) []string {
	if textfile.IsComment([]byte(line)) || strings.HasPrefix(line, "%") {
		return nil
	}
	if m.splitter.Separator == textfile.Blanks {
		return fields(unbracketed(line))
	}
	if m.splitter.Separator == ',' {
		line = unbracketed(line)
	}
	return m.splitter.Strings(line)
}

// matrixOf passes over titles and counts, and finds the header and the labels.
func matrixOf(head []string, separator byte) *matrix {
	head = head[:min(len(head), sampleRows)]
	bare := make([]string, len(head))
	for i, line := range head {
		bare[i] = unbracketed(line)
	}
	m := &matrix{splitter: textfile.Splitter{Separator: cmp.Or(separator, textfile.Separator(bare))}}
	var lines []int
	for i, line := range head {
		if cells := m.cells(line); len(cells) > 0 {
			m.rows, lines = append(m.rows, cells), append(lines, i+1)
		}
	}
	for n := 0; n < maxTitle && len(m.rows) > 2 && (len(m.rows[0]) == 1 || isWordy(m.rows[0]) && !headsRows(m.rows[0], m.rows[1:])); n++ {
		m.rows, lines = m.rows[1:], lines[1:]
	}
	if len(m.rows) > 1 && headsRows(m.rows[0], m.rows[1:]) {
		m.names, m.rows, lines = m.rows[0], m.rows[1:], lines[1:]
		if hasCorner(m.names, m.rows) {
			m.names, m.labelled = m.names[1:], true
		} else {
			m.labelled = len(m.rows[0]) > len(m.names)
		}
	} else if len(m.rows) > 0 {
		m.labelled = !slices.ContainsFunc(m.rows, func(row []string) bool { return !isName(row[0]) })
	}
	if m.labelled {
		for i, row := range m.rows {
			m.rows[i] = row[1:]
		}
	}
	if len(lines) > 0 {
		m.start = lines[0]
	}
	return m
}

func isName(cell string) bool { return isWord(cell) && !isNoLink(cell) }

func isWordy(row []string) bool { return textfile.Mostly(row, isName) }

// headsRows reports whether the row names the columns: as the rows below are
// named, or one by one in words, or by counting.
func headsRows(header []string, below [][]string) bool {
	counts := len(header) > 3 && len(below) != len(header)-1 && header[0] == "0" && header[1] == "1" && header[len(header)-1] == strconv.Itoa(len(header)-1)
	return hasCorner(header, below) || len(below[0]) > len(header) && namesRows(header, below) ||
		len(header) == len(below[0]) && (isWordy(header) || counts)
}

func hasCorner(header []string, below [][]string) bool {
	return (header[0] == "" || isName(header[0])) && namesRows(header[1:], below)
}

// namesRows reports whether most rows start with one of the names, each with its
// own, and go on with an entry, not with a link's other end.
func namesRows(names []string, rows [][]string) bool {
	unused, distinct := places(names), slices.Compact(slices.Sorted(slices.Values(names)))
	return len(distinct) == len(names) && len(names) > 2 && len(rows) > 1 && textfile.Mostly(rows[:min(len(rows), 2*len(names))], func(row []string) bool {
		_, ok := unused[strings.ToLower(row[0])]
		delete(unused, strings.ToLower(row[0]))
		return ok && (len(row) < 2 || !isName(row[1]) || isPlainLink(row[1]))
	})
}

// places numbers the names, which it also lists in lower case where that is no other name.
func places(names []string) map[string]int {
	at := map[string]int{}
	for i, name := range names {
		at[strings.ToLower(name)] = i
	}
	for i, name := range names {
		at[name] = i
	}
	return at
}

func entry(cell string) (float64, bool) {
	plain, _ := textfile.Mark(',').Plain(nil, []byte(strings.ReplaceAll(cell, ".", ","))) // only 0 and 1 matter, so either mark will do
	x, err := strconv.ParseFloat(string(plain), 64)
	return x, err == nil
}

func isNoLink(cell string) bool {
	if x, ok := entry(cell); ok {
		return x == 0 || x == -1 || math.IsInf(x, 0) || math.IsNaN(x)
	}
	return isAbsent(cell) || cell == "∞" || strings.EqualFold(cell, "false")
}

func isPlainLink(cell string) bool {
	x, _ := entry(cell)
	return x == 1 || strings.EqualFold(cell, "true")
}

// isMatrix wants rows and columns of the same names, or else a square, or the top
// of one, with nothing on its diagonal or nothing but 0 and 1.
// Three columns are also an edge list's, so they must be symmetric.
func isMatrix(head []string) bool {
	m := matrixOf(head, 0)
	if named := m.labelled && m.names != nil; named || len(m.rows) < 2 {
		return named
	}
	size := max(len(m.names), len(m.rows[0]), len(m.rows[1]))
	if size < 3 || len(m.rows) > size || size < 6 && len(m.rows) < size {
		return false
	}
	hollow, binary, symmetric := true, true, true
	for i, row := range m.rows {
		if len(row) > size || len(row) < size && m.splitter.Separator == textfile.Blanks {
			return false
		}
		hollow = hollow && isNoLink(textfile.Cell(row, i))
		for j, cell := range row {
			if _, number := entry(cell); !number && !isNoLink(cell) && !isPlainLink(cell) {
				return false
			}
			binary = binary && (isNoLink(cell) || isPlainLink(cell))
			symmetric = symmetric && (j >= len(m.rows) || cell == textfile.Cell(m.rows[j], i))
		}
	}
	return binary || hollow && (size > 3 || symmetric)
}

// readMatrix reads one row a node. An entry other than 0 is a link, and its weight.
func readMatrix(b *builder) error {
	m := matrixOf(b.head, b.separator)
	b.mark, b.bothWays = textfile.DecimalMark(slices.Concat(m.rows...)), true
	size, rows := len(m.names), 0
	for _, row := range m.rows {
		size = max(size, len(row))
	}
	for i := range size {
		if err := b.declare(node{id: strconv.Itoa(i), label: textfile.Cell(m.names, i)}); err != nil {
			return err
		}
	}
	columns := places(m.names)
	value := b.bareValue()
	err := b.eachLine(func(line string) error {
		cells := m.cells(line)
		if b.line < m.start || len(cells) == 0 {
			return nil
		}
		from := rows
		rows++
		if rows > size {
			return fmt.Errorf("the matrix has %d columns, and more rows", size)
		}
		if m.labelled {
			label := cells[0]
			if _, exact := columns[label]; !exact {
				label = strings.ToLower(label)
			}
			if at, named := columns[label]; named {
				from = at
			} else if m.names != nil {
				return fmt.Errorf("no column is called %.40q, as the row is", cells[0])
			}
			b.nodes[from].label, cells = usableLabel(cells[0]), cells[1:]
		}
		if len(cells) > size || len(cells) < size && m.splitter.Separator == textfile.Blanks {
			return fmt.Errorf("the row has %d entries, and the matrix %d columns", len(cells), size)
		}
		return matrixRow(b, from, cells, value)
	})
	if err == nil && rows < size {
		return fmt.Errorf("the matrix has %d columns, but %s; is it cut short, or is a column no node?", size, textfile.Count(rows, "row"))
	}
	if size > 3 && len(b.links) == size*(size-1)/2 {
		b.notef("every pair of nodes is linked; a table of distances or of traffic is no topology")
	}
	return err
}

func matrixRow(b *builder, from int, cells []string, value attribute) error {
	for to, cell := range cells {
		if cell == "0" || isNoLink(cell) {
			continue
		}
		a := attribute{key: "entry", value: cell, means: value.means, guess: value.guess}
		if isPlainLink(cell) && a.means == "weight" {
			a.value, a.guess = "1", ""
		}
		l, _, err := b.linkOf(&element{attributes: []attribute{a}})
		if err = cmp.Or(err, b.link(strconv.Itoa(from), strconv.Itoa(to), l)); err != nil {
			return fmt.Errorf("entry %d: %w", to+1, err)
		}
	}
	return nil
}
