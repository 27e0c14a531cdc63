// Package topology reads network graphs from the files that the field uses.
package topology

import (
	"errors"
	"fmt"
	"io"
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

// Options say how to read a file.
type Options struct {
	// Format is one of Formats, or empty to detect it from the content.
	Format string
	// Link has the Rate, Delay, Queue and Loss of links for which the file gives none.
	Link model.Link
}

// File is what was read.
type File struct {
	// Graph keeps the file's order. It may be disconnected, but has unique node
	// names and neither self-loops nor parallel links.
	Graph  *model.Graph
	Format string
	// Notes say what was merged, dropped or assumed.
	Notes []string
	// Caches holds store sizes in packets, by node name, where the file gives them.
	Caches map[string]int64
}

type format struct {
	name   string
	detect func(head []string) bool // nil if it can only be asked for
	read   func(*builder) error
}

// The formats that messages suggest.
const (
	formatEdgeList      = "edgelist"
	formatMatrix        = "matrix"
	formatAdjacencyList = "adjlist"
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
	{"rocketfuel-cch", isCCH, readCCH},
	{"rocketfuel-intra", isIntra, readEdgeList},
	{"inet", isInet, readInet},
	{"caida-as-rel", isASRelations, readASRelations},
	{"caida-as-links", isASLinks, readASLinks},
	{formatMatrix, isMatrix, readMatrix},
	{formatEdgeList, func([]string) bool { return true }, readEdgeList},
	{formatAdjacencyList, nil, readAdjacencyList},
	{"latencies", nil, func(b *builder) error { return readLinkTable(b, "delay_ms") }},
	{"weights", nil, func(b *builder) error { return readLinkTable(b, "weight") }},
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
	o.Format = strings.ToLower(o.Format)
	if o.Format != "" && !slices.Contains(Formats(), o.Format) {
		return nil, fault.Unknown("topology format", o.Format, Formats())
	}
	text, err := textfile.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = text.Close() }()
	return read(text, path, o)
}

func read(text io.Reader, path string, o Options) (*File, error) {
	source := &watchedReader{r: text}
	head, all, err := textfile.Head(source, path, headSize)
	if err != nil {
		return nil, err
	}
	f := formats[slices.IndexFunc(formats, func(f format) bool {
		return f.name == o.Format || o.Format == "" && f.detect(head)
	})]
	b := newBuilder(path, head, all)
	b.format, b.asked = f.name, o.Format != ""
	if like := textfile.Resembles(head); f.name == formatEdgeList && !b.asked && like != "" && !textfile.Mostly(dataLines(head), tuple.MatchString) {
		return nil, fault.Inputf("%s: this looks like %s, and is in none of the formats that --format offers: %s", path, like, strings.Join(Formats(), ", "))
	}
	err = f.read(b)
	switch {
	case source.err != nil: // whatever the parser made of half a line is beside the point
		return nil, source.err
	case b.lines.Err() != nil:
		return nil, b.lines.Err()
	case errors.As(err, &doubtful{}):
		return nil, fault.Inputf("%s: %w", path, err)
	case err != nil && b.line == 0:
		return nil, fault.Inputf("%s: %w (read as %s)", path, err, f.name)
	case err != nil:
		return nil, textfile.At(path, b.line, fmt.Errorf("%w (read as %s)", err, f.name))
	case len(b.nodes) == 0:
		return nil, fault.Inputf("%s: the file has no nodes (read as %s)", path, f.name)
	}
	file := b.finish(o.Link)
	file.Format = f.name
	file.Notes = append(file.Notes, textfile.Notes(text)...)
	return file, nil
}

// watchedReader remembers why reading failed.
type watchedReader struct {
	r   io.Reader
	err error
}

func (w *watchedReader) Read(p []byte) (int, error) {
	n, err := w.r.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		w.err = err
	}
	return n, err
}

// anyLine makes a detector that looks for one line of this pattern.
func anyLine(pattern string) func(head []string) bool {
	re := regexp.MustCompile(pattern)
	return func(head []string) bool { return slices.ContainsFunc(head, re.MatchString) }
}

func dataLines(head []string) []string {
	return slices.DeleteFunc(slices.Clone(head), func(line string) bool {
		return strings.TrimSpace(line) == "" || textfile.IsComment([]byte(line))
	})
}
