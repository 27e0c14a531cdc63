package experiment

import (
	"slices"
	"time"

	"decider/internal/input/generate"
	"decider/internal/input/textfile"
	"decider/internal/input/topology"
	"decider/internal/model"
)

var defaultLink = model.Link{Rate: 1e9, Delay: time.Millisecond, Queue: 100, Weight: 1, Cost: 1}

func readTopology(s *section) Topology {
	t := Topology{Link: readLink(s.section("link"), defaultLink)}
	if s.has("seed") {
		t.Seed = uint64(s.integer("seed", 1, 1, maxExact))
	}
	t.readContacts(s)
	switch {
	case s.has("file") && s.has("generator"):
		s.failf("file", "give a file or a generator, not both")
	case s.has("file"):
		t.File, t.Format = s.file("file"), s.optionalChoice("format", topology.Formats()...)
		t.Separator, t.Columns, t.Confirmed = s.separator(), map[string]string{}, s.confirmed()
		// A number is the width of a grid that the file has replaced.
		if width, _ := textOf(s.given["columns"]); !isWhole(width) {
			t.Columns = s.columns()
		}
		t.RateUnit, t.DelayUnit = s.text("rate_unit"), s.text("delay_unit")
	case s.has("generator") || !t.Changes():
		t.Generator = readGenerator(s)
	}

	var producers any = map[string]any{"count": 1, "among": AmongEdge}
	among := AmongEdge
	if !t.HasEdge() {
		producers, among = nil, AmongAny
	}
	switch t.Generator.Model {
	case "": // the file may name them
		producers = nil
	case generate.Tree, generate.Path:
		producers = "r0"
	case generate.MobileCDN:
		producers = model.TierOrigin
	}
	t.Producers = s.selector("producers", producers, among)
	t.Consumers = s.selector("consumers", nil, among)
	if s.has("hosts") {
		t.Hosts = readHosts(s, t)
	}
	if t.File != "" {
		t.override(s.section("override"))
	}
	return t
}

// override leaves the file's values out, so that the section's serve for all its links.
func (t *Topology) override(s *section) {
	t.Link = readLink(s, t.Link)
	for _, name := range sectionKeys[s.path] {
		if s.has(name) {
			t.Columns[name] = "none"
		} else {
			delete(s.resolved, name)
		}
	}
}

func isWhole(text string) bool {
	_, err := parseWhole(text)
	return err == nil
}

// columns reads the user's choice of a file's columns.
func (s *section) columns() map[string]string {
	chosen, columns := map[string]string{}, s.section("columns")
	for _, name := range sectionKeys[columns.path] {
		if columns.has(name) {
			chosen[name] = columns.text(name)
		}
	}
	return chosen
}

func (s *section) separator() string {
	text := s.text("separator")
	if blank, _ := s.given["separator"].(string); text == "" && blank != "" { // which text trims away
		text, s.resolved["separator"] = blank, blank
	}
	if _, err := textfile.ParseSeparator(text); err != nil {
		s.failf("separator", "%w", err)
	}
	return text
}

func (s *section) confirmed() bool {
	return s.has("confirmed") && slices.Contains([]string{"true", "yes"}, s.choice("confirmed", "false", "true", "no", "yes"))
}

func readLink(s *section, l model.Link) model.Link {
	l.Rate = s.bitRate("rate", l.Rate)
	l.Delay = s.duration("delay", l.Delay, 0, time.Hour)
	l.Queue = s.integer("queue", l.Queue, 1, 1e7)
	l.Loss = s.number("loss", l.Loss, 0, 1)
	return l
}

func readHosts(s *section, t Topology) Hosts {
	which := s.choice("hosts", "none", "consumers", "producers", "all", "true", "false")
	if which == "none" || which == "false" {
		return Hosts{}
	}
	if t.Generator.Model == generate.MobileCDN {
		s.failf("hosts", "a mobile CDN's devices and origin are hosts already; cache.tiers.device: 0 takes the devices' stores away")
	}
	return Hosts{Consumers: which != "producers", Producers: which == "all" || which == "producers", Link: readLink(s.section("host_link"), t.Link)}
}

func (s *section) file(name string) string {
	path := s.text(name)
	if path == "" {
		s.failf(name, "must name a file")
	}
	return path
}

func readGenerator(s *section) generate.Spec {
	g := generate.Spec{Model: s.choice("generator", generate.Models()...)}
	count := func(name string, value, least int) int { return s.integer(name, value, least, topology.MaxNodes) }
	degree := func(value float64) float64 { return s.number("degree", value, 1, 100) }
	switch g.Model {
	case generate.Locality:
		g.Nodes, g.Degree = count("nodes", 50, 2), degree(3.6)
		g.Radius, g.Far = s.number("radius", 0.25, 0, 1), s.number("far", 0.1, 0.01, 1)
	case generate.Random:
		g.Nodes, g.Degree = count("nodes", 50, 2), degree(3.6)
	case generate.Waxman:
		g.Nodes, g.Degree, g.Beta = count("nodes", 50, 2), degree(3.6), s.number("beta", 0.15, 0.05, 1000)
	case generate.BarabasiAlbert:
		g.Nodes, g.Degree = count("nodes", 50, 2), degree(4)
	case generate.TransitStub:
		g.TransitDomains, g.TransitNodes = count("transit_domains", 1, 1), count("transit_nodes", 4, 1)
		g.Stubs, g.StubNodes, g.Degree = count("stubs", 3, 1), count("stub_nodes", 8, 1), degree(3)
	case generate.Tree:
		g.Fanout, g.Depth = count("fanout", 2, 1), count("depth", 3, 1)
	case generate.Path:
		g.Nodes = count("nodes", 5, 2)
	case generate.Grid:
		g.Rows, g.Columns = count("rows", 5, 1), count("columns", 5, 1)
	case generate.MobileCDN:
		g.Stations, g.Devices, g.Costs = count("stations", 5, 1), count("devices", 10, 1), readCosts(s.section("costs"))
	}
	switch nodes, links := g.Size(); {
	case nodes < 2:
		s.failf("generator", "the graph needs at least two nodes")
	case nodes > topology.MaxNodes:
		s.failf("generator", "the graph would have %.3g nodes; the limit is %d", nodes, topology.MaxNodes)
	case links > topology.MaxLinks:
		s.failf("generator", "the graph would have %.3g links; the limit is %d", links, topology.MaxLinks)
	}
	return g
}

func readCosts(s *section) generate.Costs {
	const most = 1e9
	cost := func(name string, value float64) generate.Range {
		if _, isRange := s.given[name].(map[string]any); !isRange {
			if _, isList := s.given[name].([]any); isList {
				s.failf(name, "write a random cost as {min: 0.1, max: 0.2}")
			}
			x := s.number(name, value, 0, most)
			return generate.Range{Min: x, Max: x}
		}
		r := s.section(name, "min", "max")
		r.require("min", "max")
		least := r.number("min", 0, 0, most)
		return generate.Range{Min: least, Max: r.number("max", least, least, most)}
	}
	c := generate.Costs{
		Device: cost("device", 0.1), Station: cost("station", 0.1), Core: cost("core", 0.3),
		Internet: cost("internet", 0.6), Peer: cost("peer", 0.3),
	}
	if c.Internet.Min < c.Core.Mean() {
		s.failf("internet", "includes the way through the core, so it cannot be below %s", join(s.path, "core"))
	}
	return c
}

// selector reads names and globs, or a rule {count or share, among, degree, ids}.
// A rule that has none of the last three chooses among the given group.
func (s *section) selector(name string, fallback any, among string) Selector {
	sel := Selector{Key: join(s.path, name)}
	value := s.given[name]
	if s.isAuto(name) {
		value = fallback
	}
	switch value.(type) {
	case nil:
		s.resolved[name] = auto
	case map[string]any:
		rule := s.open(sel.Key, value, []string{"count", "share", "among", "degree", "ids"})
		s.resolved[name] = rule.resolved
		if rule.has("degree") {
			sel.Degree, among = rule.degrees("degree"), AmongAny
		}
		if rule.has("ids") {
			sel.IDs, among = rule.names("ids", rule.given["ids"]), AmongAny
		}
		sel.Among = rule.choice("among", among, AmongAny, AmongEdge, AmongCentral, AmongMoving, AmongFixed, model.TierDevice, model.TierStation, model.TierCore,
			topology.Sources, topology.Receivers, topology.Candidates)
		switch {
		case rule.has("count") && rule.has("share"):
			rule.failf("share", "give a count or a share, not both")
		case rule.has("count"):
			sel.Count = rule.integer("count", 1, 1, topology.MaxNodes)
		case rule.has("share"):
			sel.Share = rule.number("share", 1, 1e-6, 1)
		}
	default:
		sel.Names = s.names(name, value)
	}
	return sel
}

// degrees reads one degree, or {min, max}.
func (s *section) degrees(name string) [2]int {
	if _, isRange := s.given[name].(map[string]any); !isRange {
		if _, isList := s.given[name].([]any); isList {
			s.failf(name, "write a range of degrees as {min: 2, max: 5}")
		}
		degree := s.integer(name, 1, 1, topology.MaxNodes)
		return [2]int{degree, degree}
	}
	r := s.section(name, "min", "max")
	least := r.integer("min", 1, 1, topology.MaxNodes)
	return [2]int{least, r.integer("max", topology.MaxNodes, least, topology.MaxNodes)}
}

// names reads one name or a list of them. The result is not nil.
func (s *section) names(name string, value any) []string {
	names, resolved := []string{}, []any{}
	for _, item := range listOf(value) {
		text, ok := textOf(item)
		if !ok {
			s.failf(name, "must list node names; put quotes around a name that YAML reads as something else")
		}
		names, resolved = append(names, text), append(resolved, text)
	}
	s.resolved[name] = resolved
	return names
}
