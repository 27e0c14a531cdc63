package world

import (
	"cmp"
	"slices"
	"strings"

	"decider/internal/fault"
	"decider/internal/input/generate"
	"decider/internal/input/mobility"
	"decider/internal/input/textfile"
	"decider/internal/input/topology"
	"decider/internal/model"
)

var topologyFiles = memo[*topologyFile]{size: 4}

type topologyFile struct {
	*topology.File
	parts [][]int32
}

// topologySeed seeds the graph and the placement rules.
func (b *builder) topologySeed() uint64 { return cmp.Or(b.config.Topology.Seed, b.Seed) }

func (b *builder) buildGraph() error {
	t := b.config.Topology
	file := &topologyFile{File: &topology.File{Graph: &model.Graph{}}}
	if t.File != "" {
		var err error
		if file, err = b.readTopology(); err != nil {
			return err
		}
	} else if t.HasGraph() {
		file.Graph = generate.Graph(t.Generator, t.Link, b.topologySeed())
	}
	b.Graph, b.fileCaches = file.Graph, file.Caches
	if t.Changes() {
		return b.addContacts(file.File) // which may join the parts
	}
	if len(file.parts) > 1 {
		b.Graph = topology.Subgraph(file.Graph, file.largestPart(slices.Concat(t.Producers.Names, t.Consumers.Names)))
		b.warnf("%s: the graph has %d parts that no link joins; running on the largest, which leaves out %s of %d",
			t.File, len(file.parts), textfile.Count(len(file.Graph.Nodes)-len(b.Graph.Nodes), "node"), len(file.Graph.Nodes))
	}
	b.nodes = newNodeIndex(b.Graph, file.File)
	return nil
}

func (b *builder) readTopology() (*topologyFile, error) {
	t := b.config.Topology
	options := topology.Options{Format: t.Format, Separator: t.Separator, Columns: t.Columns, RateUnit: t.RateUnit, DelayUnit: t.DelayUnit, Link: t.Link}
	file, err := topologyFiles.getFile(t.File, options, func() (*topologyFile, error) {
		// A table of contacts may be meant for the graph of all that ever meet.
		if format := mobility.Detect(t.File); t.Format == "" && format != "" && format != mobility.Table {
			return nil, fault.Inputf("%s: by this file, links come and go; give it as topology.contacts, or if nodes move as topology.motion", t.File)
		}
		f, err := topology.Read(t.File, options)
		if err != nil {
			return nil, err
		}
		return &topologyFile{f, topology.Components(f.Graph)}, nil
	})
	if err != nil {
		return nil, err
	}
	b.passOn(t.File, file.Notes)
	if !t.Confirmed {
		b.warnOfDoubts(t.File, file.Account, "topo", "topology")
	}
	if len(file.Graph.Links) == 0 {
		return nil, fault.Inputf("%s: the graph has no links", t.File)
	}
	return file, nil
}

// warnOfDoubts says in one line all that was assumed or ignored in a file.
func (b *builder) warnOfDoubts(path string, a textfile.Account, command, section string) {
	if doubts := a.Doubts(); len(doubts) > 0 {
		b.warnf("%s: %s; decider %s shows how it is read, and if that is right, set %s.confirmed: true", path, strings.Join(doubts, "; "), command, section)
	}
}

// largestPart breaks a tie in favour of a part with one of the named nodes.
func (f *topologyFile) largestPart(names []string) []int32 {
	for _, part := range f.parts {
		if len(part) < len(f.parts[0]) {
			break
		}
		if slices.ContainsFunc(part, func(v int32) bool { return slices.Contains(names, f.Graph.Nodes[v].Name) }) {
			return part
		}
	}
	return f.parts[0]
}
