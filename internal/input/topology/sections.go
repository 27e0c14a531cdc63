package topology

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"decider/internal/input/textfile"
)

// The formats of this file have a section of nodes and one of links, in fixed columns.

var (
	briteHeader = regexp.MustCompile(`(?i)^\s*topology:\s*\(\s*(\d+)\s*nodes,\s*(\d+)\s*edges`)
	isBRITE     = anyLine(briteHeader.String())
	isGTITM     = anyLine(`(?i)^\s*(graph\s+\(#nodes|vertices\s+\(index)`)
	isRepetita  = anyLine(`^\s*NODES\s+\d+\s*$`)
)

// sections reads a file's lines by the section that they are in.
type sections struct {
	*builder
	nodes, links, records int // as the header counts them, and the links that follow
}

// read calls parse with the words of each line, and the name of the section that it starts or lies in.
func (s *sections) read(names string, parse func(section string, starts bool, f []string) error) error {
	var section string
	err := s.eachLine(func(line string) error {
		f := fields(line)
		name, _, _ := strings.Cut(strings.ToLower(f[0]), ":")
		starts := slices.Contains(strings.Fields(names), name)
		if starts {
			section = name
		}
		return parse(section, starts, f)
	})
	return cmp.Or(err, s.checkCounts(s.nodes, s.links, s.records))
}

// row reads a node or a link of at least so many cells.
func (s *sections) row(titles string, least int, f []string) error {
	if len(f) < least {
		return errors.New("a line of this section is: " + strings.ReplaceAll(titles, "-", ""))
	}
	if strings.HasPrefix(titles, "id ") {
		return s.node("", s.rowOf(titles, f))
	}
	s.records++
	return s.edge(s.rowOf(titles, f))
}

// whole returns 0 for what is no count.
func whole(word string) int {
	n, _ := strconv.Atoi(word)
	return min(max(n, 0), math.MaxInt32)
}

func readBRITE(b *builder) error {
	s := sections{builder: b}
	return s.read("nodes edges", func(section string, starts bool, f []string) error {
		switch {
		case starts:
		case section == "nodes":
			return s.row("id x y -in_degree -out_degree -as -type", 3, f)
		case section == "edges":
			for i := 4; i < min(len(f), 6); i++ {
				if x, _ := b.number(f[i]); x == -1 { // not assigned
					f[i] = ""
				}
			}
			return s.row("-id from to -length delay_ms rate_Mbps -from_as -to_as -type -direction", 6, f)
		default:
			if m := briteHeader.FindStringSubmatch(strings.Join(f, " ")); m != nil {
				s.nodes, s.links = whole(m[1]), whole(m[2])
			}
		}
		return nil
	})
}

// readGTITM reads sgb2alt's output. It routes by the policy weight, which
// transit-stub graphs have to keep transit traffic out of stubs, or else by length.
func readGTITM(b *builder) error {
	s := sections{builder: b}
	return s.read("graph vertices edges", func(section string, starts bool, f []string) error {
		switch {
		case starts:
		case section == "graph" && len(f) > 1:
			s.nodes, s.links = whole(f[0]), whole(f[1])/2
		case section == "vertices":
			return s.row("id label x y", 2, f)
		case section == "edges" && len(f) > 3 && f[3] != "0":
			return s.row("from to -length weight", 2, f)
		case section == "edges":
			return s.row("from to weight -policy", 2, f)
		}
		return nil
	})
}

// readRepetita reads the graphs of Repetita and DEFO, whose links name nodes by their place.
func readRepetita(b *builder) error {
	s := sections{builder: b}
	b.bothWays, b.stated[rate], b.usual[delay] = true, "kbps", "us"
	if anyLine(`,\+`)(b.head) { // those made from Rocketfuel's maps keep its unit
		b.usual[delay] = "ms"
	}
	return s.read("nodes edges", func(section string, starts bool, f []string) error {
		switch {
		case starts && section == "nodes":
			s.nodes = whole(f[len(f)-1])
		case starts:
			s.links = whole(f[len(f)-1])
		case f[0] == "label":
		case section == "nodes":
			return b.node(strconv.Itoa(len(b.nodes)), b.rowOf("label x y", f))
		case section == "edges":
			return s.row("-label src dest weight bw delay", 3, f)
		}
		return nil
	})
}

// isInet looks past the header, which an edge list's first link resembles, for
// the nodes that it announces, numbered from 0.
func isInet(head []string) bool {
	nodes, seen := -1, 0
	for _, line := range head {
		switch f := fields(line); {
		case len(f) == 0, nodes < 0 && isWord(f[0]):
		case nodes < 0 && isCounts(f):
			nodes = whole(f[0])
		case seen == nodes:
			return seen > 1
		case nodes < 0 || len(f) != 3 || f[0] != strconv.Itoa(seen):
			return false
		default:
			seen++
		}
	}
	return seen > 1
}

// isCounts reports whether a line could count the nodes and the links.
func isCounts(f []string) bool {
	return len(f) == 2 && whole(f[0]) > 0 && wholeNumber.MatchString(f[1])
}

func readInet(b *builder) error {
	s, declared := sections{builder: b}, 0
	return s.read("", func(_ string, _ bool, f []string) error {
		switch {
		case b.skipTitle(f[0]):
		case s.nodes == 0 && !isCounts(f):
			return errors.New("the first line must count the nodes and the links")
		case s.nodes == 0:
			s.nodes, s.links = whole(f[0]), whole(f[1])
		case declared < s.nodes:
			declared++
			return s.row("id x y", 3, f)
		default:
			return s.row("from to weight", 3, f)
		}
		return nil
	})
}

// isTGF wants a line of only #, and above it each node that the links below name,
// with labels that are not other nodes.
func isTGF(head []string) bool {
	start := max(slices.Index(head, textfile.Cell(textfile.DataLines(head), 0)), 0)
	mark := start + max(slices.IndexFunc(head[start:], func(line string) bool { return strings.TrimSpace(line) == "#" }), 0)
	above, below := textfile.DataLines(head[:mark]), textfile.DataLines(head[mark:])
	ids := map[string]bool{}
	for _, line := range above {
		ids[strings.Fields(line)[0]] = true
	}
	isLink := func(line string) bool {
		f := strings.Fields(line)
		return len(f) > 1 && ids[f[0]] && ids[f[1]] && f[0] != f[1]
	}
	return len(ids) == len(above) && textfile.Mostly(below, isLink) && !textfile.Mostly(above, isLink)
}

// readTGF reads the Trivial Graph Format, whose labels are all the rest of a line.
func readTGF(b *builder) error {
	titles, cells := "id label", 2
	return b.eachLine(func(line string) error {
		if b.comment == "#" && len(b.nodes) > 0 {
			titles, cells = "from to label", 3
		}
		f := strings.SplitN(textfile.Name(line), " ", cells)
		return (&sections{builder: b}).row(titles, cells-1, f)
	})
}
