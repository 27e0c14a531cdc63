// Package topology reads network graphs from the files that the field uses.
package topology

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"decider/internal/fault"
	"decider/internal/input/textfile"
	"decider/internal/model"
)

// The largest graph that is read.
const (
	MaxNodes = 1_000_000
	MaxLinks = 10_000_000
)

// headSize is how much of a file decides its format and its decimal mark.
const headSize = 64 << 10

// The groups of nodes that an FNSS file may have.
const (
	Sources    = "sources"
	Receivers  = "receivers"
	Candidates = "candidates" // for a cache
)

// none, in place of a column, leaves a property out.
const none = "none"

// Options say how to read a file.
type Options struct {
	// Format is one of Formats, or empty to detect it from the content.
	Format string
	// Separator is what textfile.ParseSeparator takes.
	Separator string
	// Columns maps "from", "to", "rate", "delay", "weight", "queue" or "loss" to a key,
	// to a column's title or its number from 1, or to "none".
	Columns map[string]string
	// RateUnit and DelayUnit are those of bare numbers. A delay in "km" is a length.
	RateUnit, DelayUnit string
	// Link has the Rate, Delay, Queue and Loss of links for which the file gives none.
	Link model.Link
}

// File is what was read.
type File struct {
	// Graph keeps the file's order. It may be disconnected, but has unique node
	// names and neither self-loops nor parallel links.
	Graph  *model.Graph
	Format string
	// IDs holds what the file calls each node, which is its name unless it has a label.
	IDs []string
	// Groups holds the names of the Sources, Receivers and Candidates, where the file has any.
	Groups map[string][]string
	// Notes say what was merged or dropped.
	Notes   []string
	Account textfile.Account
	// Caches holds store sizes in packets, by node name, where the file gives them.
	Caches map[string]int64
}

type format struct {
	name   string
	detect func(head []string) bool // nil if it can only be asked for
	read   func(*builder) error
}

// The formats that other files name.
const (
	formatEdgeList      = "edgelist"
	formatMatrix        = "matrix"
	formatAdjacencyList = "adjlist"
	formatTGF           = "tgf"
	formatLatencies     = "latencies"
	formatWeights       = "weights"
)

// formats is in the order of detection. The edge list gets what is left, and
// refuses it unless it looks like links.
var formats = []format{
	{"graphml", hasRoot("graphml"), readGraphML},
	{"sndlib-xml", hasRoot("network"), readSNDlibXML},
	{"fnss", hasRoot("topology"), readFNSS},
	{"node-link", isNodeLink, readNodeLink},
	{"dot", isDOT, readDOT},
	{"ned", isNED, readNED},
	{"sndlib", isSNDlib, readSNDlib},
	{"gml", isGML, readGML},
	{"ndnsim", isAnnotated, readAnnotated},
	{"minindn", isMiniNDN, readMiniNDN},
	{"brite", isBRITE, readBRITE},
	{"gtitm-alt", isGTITM, readGTITM},
	{"repetita", isRepetita, readRepetita},
	{formatTGF, isTGF, readTGF},
	{"rocketfuel-cch", isCCH, readCCH},
	{"rocketfuel-intra", isIntra, readEdgeList},
	{"inet", isInet, readInet},
	{"caida-as-rel", isASRelations, readASRelations},
	{"caida-as-links", isASLinks, readASLinks},
	{formatMatrix, isMatrix, readMatrix},
	{formatEdgeList, func([]string) bool { return true }, readEdgeList},
	{formatAdjacencyList, nil, readAdjacencyList},
	{formatLatencies, nil, readEdgeList},
	{formatWeights, nil, readEdgeList},
}

// Formats lists the values of Options.Format.
func Formats() []string {
	names := make([]string, len(formats))
	for i, f := range formats {
		names[i] = f.name
	}
	return names
}

// Read reads the whole graph in the file.
func Read(path string, o Options) (*File, error) {
	text, err := textfile.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = text.Close() }()
	return read(text, path, o)
}

func read(text io.Reader, path string, o Options) (*File, error) {
	head, all, err := textfile.Head(text, path, headSize)
	if err != nil {
		return nil, err
	}
	b := newBuilder(path, head, all)
	if err := b.obey(o); err != nil {
		return nil, err
	}
	f := b.detect()
	if like := textfile.Resembles(head); f.name == formatEdgeList && !b.asked && like != "" && !textfile.Mostly(textfile.DataLines(head), tuple.MatchString) {
		return nil, fault.Inputf("%s: this looks like %s, and is in none of the formats that --format offers: %s", path, like, strings.Join(Formats(), ", "))
	}
	err = f.read(b)
	doubt, doubted := errors.AsType[doubtful](err)
	if len(b.links) > 0 && !doubted {
		b.menu = "" // the columns are not the trouble
	}
	unread := cmp.Or(textfile.Err(text), b.lines.Err())
	switch {
	case unread != nil: // whatever the parser made of half a line is beside the point
		return nil, unread
	case doubted:
		return nil, fault.Inputf("%s: %w%s%s", path, err, b.trial(doubt.format), b.menu)
	case err != nil && b.line == 0:
		return nil, fault.Inputf("%s: %w (read as %s)", path, err, f.name)
	case err != nil:
		return nil, textfile.At(path, b.line, fmt.Errorf("%w (read as %s)%s", err, f.name, b.menu))
	case len(b.nodes) == 0:
		return nil, fault.Inputf("%s: the file has no nodes (read as %s)", path, f.name)
	}
	file := b.finish(o.Link)
	file.Notes = append(file.Notes, textfile.Notes(text)...)
	for k, want := range b.chosen {
		if want != "" && want != none && !b.found[k] {
			var all strings.Builder
			for _, c := range file.Account.Columns {
				fmt.Fprintf(&all, "\n  %v: %q", c, c.Sample)
			}
			return nil, fault.Inputf("%s: no link has the column or key %q that is set for %s. The file has:%s", path, want, kindNames[k], &all)
		}
	}
	return file, nil
}

// obey checks and takes what the user says of the file.
func (b *builder) obey(o Options) (err error) {
	b.format, b.told = strings.ToLower(o.Format), [kinds]string{rate: o.RateUnit, delay: o.DelayUnit}
	if b.format != "" && !slices.Contains(Formats(), b.format) {
		return fault.Unknown("topology format", o.Format, Formats())
	}
	for _, name := range slices.Sorted(maps.Keys(o.Columns)) {
		k := slices.Index(kindNames[:], name)
		if k <= 0 {
			return fault.Unknown("topology column", name, kindNames[1:])
		}
		b.chosen[k] = o.Columns[name]
		if strings.EqualFold(o.Columns[name], none) {
			b.chosen[k] = none
		}
	}
	for k, unit := range b.told {
		if unit != "" && !isUnit(unit, kind(k)) || strings.ContainsAny(unit, "0123456789") {
			return fault.Inputf("%q is not a unit of %s; a rate's is one such as Mbps, and a delay's one such as us or km", unit, kindNames[k])
		}
	}
	if b.format == "" && whole(b.chosen[source]) > 0 {
		b.format = formatEdgeList
	}
	b.asked = b.format != "" || b.chosen[source] != ""
	b.separator, err = textfile.ParseSeparator(o.Separator)
	return err
}

// detect returns the format that was asked for, or the first that fits.
func (b *builder) detect() format {
	head := b.head
	if b.separator != 0 {
		head = strings.Split(strings.ReplaceAll(strings.Join(head, "\n"), string(b.separator), "\t"), "\n")
	}
	f := formats[slices.IndexFunc(formats, func(f format) bool { return f.name == b.format || b.format == "" && f.detect(head) })]
	b.format = f.name
	return f
}

// trial offers a format, if the start of the file can be read in it, and says what comes of that.
func (b *builder) trial(format string) string {
	if format == "" {
		return ""
	}
	f, err := read(strings.NewReader(strings.Join(b.head, "\n")), b.path, Options{Format: format})
	if err != nil {
		return ""
	}
	return fmt.Sprintf("\nRead as %s, its first %s give %s and %s; if that is right, give --format %[1]s (topology.format in an experiment)",
		format, textfile.Count(len(textfile.DataLines(b.head)), "line"), textfile.Count(len(f.Graph.Nodes), "node"), textfile.Count(len(f.Graph.Links), "link"))
}

// anyLine makes a detector that looks for one line of this pattern.
func anyLine(pattern string) func(head []string) bool {
	re := regexp.MustCompile(pattern)
	return func(head []string) bool { return slices.ContainsFunc(head, re.MatchString) }
}
