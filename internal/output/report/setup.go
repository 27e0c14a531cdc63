package report

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"decider/internal/input/experiment"
	"decider/internal/input/textfile"
	"decider/internal/input/units"
)

// setup says in a few sentences what was run at the featured point. It is empty for a
// user's own scenario, which builds its world itself.
func (s *study) setup() string {
	at := s.featured()
	run := slices.Concat(at.cells...)[0].Run
	config, err := run.Config()
	if err != nil || run.Settings["topology"] == nil {
		return ""
	}
	lead := "Set-up"
	if len(at.swept) > 0 {
		lead += " at " + s.setting(at.swept)
	}
	return fmt.Sprintf("%s: %s. %s. %s; %s.", lead, networkOf(config), storesOf(config.Cache), requestsOf(config.Workload), lengthOf(config.Workload))
}

func networkOf(c *experiment.Config) string {
	t := c.Topology
	network := "the network in " + filepath.Base(t.File)
	if t.File == "" {
		nodes, _ := t.Generator.Size()
		network = fmt.Sprintf("a %s graph of %.0f nodes", t.Generator.Model, nodes)
	}
	switch {
	case !t.HasGraph():
		network = changesOf(t)
	case t.Changes():
		network += " and " + changesOf(t)
	}
	if t.Producers.Count > 0 {
		network += " with " + textfile.Count(t.Producers.Count, "producer")
	}
	if c.Replicas > 1 {
		network += fmt.Sprintf(", each object at %d producers", c.Replicas)
	}
	if c.Flood {
		network += ", flooded"
	}
	if len(c.Outages) > 0 || c.Churn != nil {
		network += ", with outages"
	}
	return network
}

func changesOf(t experiment.Topology) string {
	if t.Motion == "" {
		return "the contacts in " + filepath.Base(t.Contacts)
	}
	return fmt.Sprintf("the moving nodes in %s, linked within %s m", filepath.Base(t.Motion), text(t.Range))
}

func storesOf(c experiment.Cache) string {
	stores := "Stores hold " + c.Size.String() + " each"
	switch {
	case c.Budget != nil:
		stores = fmt.Sprintf("Stores hold %s in all, dealt as %s", c.Budget, c.Placement)
	case c.FileSizes:
		stores += " unless the file says otherwise"
	}
	if len(c.Groups) > 0 {
		stores += ", but for those with sizes of their own"
	}
	return stores + "; eviction is " + c.Eviction + " unless a strategy has its own"
}

func requestsOf(w experiment.Workload) string {
	if w.Trace != nil {
		return "Requests come from " + filepath.Base(w.Trace.File)
	}
	var sentences []string
	if common := commonRequestsOf(w); common != "" {
		sentences = append(sentences, common)
	}
	for _, class := range w.Classes {
		if class.Rate > 0 {
			sentences = append(sentences, fmt.Sprintf("A class makes %s requests a second for %s", text(class.Rate), classOf(class)))
		}
	}
	return strings.Join(sentences, ". ")
}

// commonRequestsOf leaves out the classes with rates of their own.
func commonRequestsOf(w experiment.Workload) string {
	var wanted []string
	for _, class := range w.Classes {
		if w.Rate > 0 && !class.OwnRate {
			wanted = append(wanted, classOf(class))
		}
	}
	if w.Streams != nil {
		wanted = append(wanted, "streams of "+units.FormatRate(w.Streams.Rate))
	}
	switch what := strings.Join(wanted, " and "); {
	case what == "":
		return ""
	case w.RateEach > 0:
		return fmt.Sprintf("Each consumer makes %s requests a second for %s", text(w.RateEach), what)
	case w.Rate > 0:
		return fmt.Sprintf("Consumers make %s requests a second in all for %s", text(w.Rate), what)
	default:
		return "Consumers ask for " + what
	}
}

func classOf(c experiment.Class) string {
	what := objectsOf(c)
	if c.Consumers != nil {
		what += " at some consumers"
	}
	if c.Start > 0 {
		what += " from " + text(c.Start.Seconds()) + " s"
	}
	if c.Stop > 0 {
		what += " until " + text(c.Stop.Seconds()) + " s"
	}
	if c.Name != "" {
		what += " (group " + c.Name + ")"
	}
	return what
}

func objectsOf(c experiment.Class) string {
	if c.Missing {
		return "names that do not exist"
	}
	if c.ObjectsOf != "" {
		return fmt.Sprintf("the objects of %s (Zipf %s)", c.ObjectsOf, text(c.Zipf))
	}
	noun, size := "object", " of varied size"
	if c.Size.Distribution == experiment.Constant {
		size = " of " + units.FormatSize(c.Size.Mean)
	}
	if c.Video {
		noun, size = "video", " in "+textfile.Count(c.Chunks, "chunk")+size
	}
	objects := textfile.Count(c.Objects, noun)
	if c.ShotNoise != nil {
		objects = "short-lived " + noun + "s"
	}
	return fmt.Sprintf("%s%s (Zipf %s)", objects, size, text(c.Zipf))
}

func lengthOf(w experiment.Workload) string {
	var ends []string
	if w.Duration > 0 {
		ends = append(ends, text(w.Duration.Seconds())+" s")
	}
	if w.Requests > 0 {
		ends = append(ends, textfile.Count(int(w.Requests), "request"))
	}
	length := "a run lasts " + cmp.Or(strings.Join(ends, " or "), "to the trace's end")
	if w.WarmupRequests > 0 {
		return length + ", measured after " + textfile.Count(int(w.WarmupRequests), "request") + " of warm-up"
	}
	if w.Warmup > 0 {
		return length + ", measured after " + text(w.Warmup.Seconds()) + " s of warm-up"
	}
	return length + ", measured from cold"
}
