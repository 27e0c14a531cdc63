package topology

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

	"decider/internal/input/textfile"
	"decider/internal/model"
)

const (
	// maxName keeps a million names within a gigabyte.
	maxName = 1000
	// maxWhole is the most bytes of a file that is parsed in memory.
	maxWhole = 64 << 20
)

var errTooManyLinks = fmt.Errorf("the graph has more than the limit of %d links", MaxLinks)

// node is a node as its file describes it.
type node struct {
	id, label  string
	x, y       float64
	placed     bool
	geographic bool // x and y are longitude and latitude
	declared   bool
	stack      string // FNSS's word for its role
	candidate  bool   // for a cache
	line       int    // where it was first named
}

// unset is a link of which the file has said nothing yet.
var unset = model.Link{Delay: -1, Loss: -1}

// builder collects what a parser finds, and holds the rules that all formats share.
type builder struct {
	path   string
	format string
	asked  bool // the user gave the format, so no reading is doubted
	head   []string
	text   io.Reader // for parsers that do not go by lines
	lines  *textfile.Lines
	line   int
	mark   textfile.Mark
	// comment is the one that stands last above the line, if no other line is between.
	comment string

	nodes  []node
	ids    map[string]int32
	links  []model.Link
	pairs  map[[2]int32]int32
	caches map[string]int64
	loops  int

	// implicit is set by formats in which links alone name the nodes.
	implicit bool
	// bothWays is set by formats that list each link once from each end.
	bothWays bool
	// The units of bare numbers: as the user told them, as the file states them,
	// and as they are guessed to be.
	told, stated, usual [kinds]string
	chosen              [kinds]string // the user's columns
	found               [kinds]bool
	separator           byte

	meanings map[heading]property
	guessed  map[heading]bool
	account  textfile.Account
	menu     string // a table's columns, for a refusal
	tally    textfile.Tally
	notes    []string
}

func newBuilder(path string, head []string, text io.Reader) *builder {
	b := &builder{
		path: path, head: head, text: text, lines: textfile.NewLines(text, path), usual: [kinds]string{rate: "bps", delay: "ms"},
		ids: map[string]int32{}, pairs: map[[2]int32]int32{}, meanings: map[heading]property{}, guessed: map[heading]bool{},
	}
	var words []string
	for _, line := range head {
		words = append(words, fields(strings.ReplaceAll(line, "=", " "))...)
	}
	b.mark = textfile.DecimalMark(words)
	return b
}

// eachLine calls parse with every line that is not blank or a comment.
func (b *builder) eachLine(parse func(line string) error) error {
	for b.lines.Scan() {
		line := string(b.lines.Bytes())
		if textfile.IsComment(b.lines.Bytes()) {
			b.comment = strings.TrimSpace(line)
		} else if strings.TrimSpace(line) != "" {
			b.line = b.lines.Number()
			if err := parse(line); err != nil {
				return err
			}
			b.comment = ""
		}
	}
	return nil
}

// whole returns all the text, for parsers that cannot stream it.
func (b *builder) whole(limit int64) ([]byte, error) {
	text, err := io.ReadAll(io.LimitReader(b.text, limit+1))
	if int64(len(text)) > limit {
		return nil, fmt.Errorf("the file is over the limit of %d MiB for this format; an edge list or GraphML may be larger", limit>>20)
	}
	return text, err
}

// bareValue returns what a link's only value is taken for. Rocketfuel's latencies
// and weights look alike, so only the file's name can tell.
func (b *builder) bareValue() attribute {
	switch name := strings.ToLower(filepath.Base(b.path)); {
	case b.format == formatLatencies:
		return attribute{means: "delay ms"}
	case b.format == formatWeights:
		return attribute{means: "weight"}
	case strings.Contains(name, "latenc") || strings.Contains(name, "delay"):
		return attribute{means: "delay", guess: "was taken for the delay, because of the file's name"}
	}
	return attribute{means: "weight", guess: "was taken for the weight"}
}

// fields returns the words of a line, up to a comment.
func fields(line string) []string { return uncommented(strings.Fields(line)) }

func uncommented(words []string) []string {
	for i, w := range words {
		if strings.HasPrefix(w, "#") {
			return words[:i]
		}
	}
	return words
}

// skipTitle reports whether the line is a title, in a format whose own lines
// start with a number.
func (b *builder) skipTitle(line string) bool {
	first, _ := utf8.DecodeRuneInString(strings.TrimSpace(line))
	if len(b.nodes) > 0 || unicode.IsDigit(first) {
		return false
	}
	b.count("line", "at the top skipped as a title")
	return true
}

func (b *builder) count(noun, what string) { b.tally.Add(b.line, noun, what) }

func (b *builder) notef(format string, args ...any) {
	b.notes = append(b.notes, fmt.Sprintf(format, args...))
}

// index returns the node with this id, which it adds if it is new.
func (b *builder) index(id string) (int32, error) {
	id = textfile.Name(id)
	if i, ok := b.ids[id]; ok {
		return i, nil
	}
	switch {
	case len(b.nodes) == MaxNodes:
		return 0, fmt.Errorf("the graph has more than the limit of %d nodes", MaxNodes)
	case id == "":
		return 0, errors.New("a node's name is missing")
	case !validName(id):
		return 0, fmt.Errorf("%.40q cannot name a node: a name has at most %d bytes and no control characters", id, maxName)
	}
	id = strings.Clone(id) // or it would keep its whole line in memory
	b.ids[id] = int32(len(b.nodes))
	b.nodes = append(b.nodes, node{id: id, line: b.line})
	return b.ids[id], nil
}

func validName(name string) bool {
	return name != "" && len(name) <= maxName && !strings.ContainsFunc(name, unicode.IsControl)
}

func usableLabel(label string) string {
	if label = textfile.Name(label); !validName(label) {
		return ""
	}
	return strings.Clone(label)
}

// declare adds a node, or describes one that a link has already named.
func (b *builder) declare(n node) error {
	i, err := b.index(n.id)
	if err != nil {
		return err
	}
	if b.nodes[i].declared {
		b.count("node", "declared again; the first declaration is kept")
		return nil
	}
	n.id, n.label, n.declared = b.nodes[i].id, usableLabel(n.label), true
	b.nodes[i] = n
	return nil
}

func (b *builder) link(from, to string, l model.Link) (err error) {
	if l.A, err = b.index(from); err != nil {
		return err
	}
	if l.B, err = b.index(to); err != nil {
		return err
	}
	pair := [2]int32{min(l.A, l.B), max(l.A, l.B)}
	switch i, repeated := b.pairs[pair]; {
	case l.A == l.B:
		b.loops++
		b.count("self-loop", "dropped")
	case repeated:
		b.merge(&b.links[i], l)
	case len(b.links) == MaxLinks:
		return errTooManyLinks
	default:
		b.pairs[pair] = int32(len(b.links))
		b.links = append(b.links, l)
	}
	return nil
}

func (b *builder) merge(first *model.Link, again model.Link) {
	noun := "parallel link"
	if first.A != again.A {
		noun = "reverse link"
	}
	*first = filled(*first, again)
	expected := b.bothWays && first.A != again.A
	again.A, again.B = first.A, first.B
	if filled(again, *first) != *first {
		b.count(noun, "with other values merged with the first between the same nodes, whose values are kept")
	} else if !expected {
		b.count(noun, "merged with the first between the same nodes")
	}
}

// filled returns l with what it lacks taken from other.
func filled(l, other model.Link) model.Link {
	l.Rate = cmp.Or(l.Rate, other.Rate)
	l.Queue = cmp.Or(l.Queue, other.Queue)
	l.Weight = cmp.Or(l.Weight, other.Weight)
	if l.Delay < 0 {
		l.Delay = other.Delay
	}
	if l.Loss < 0 {
		l.Loss = other.Loss
	}
	return l
}
