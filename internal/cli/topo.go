package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"decider/internal/fault"
	"decider/internal/input/mobility"
	"decider/internal/input/topology"
	"decider/internal/input/units"
	"decider/internal/model"
)

func init() { commands = append(commands, (*app).topoCommand) }

// fileSummaryVersion is that of the JSON of `topo` and `trace`.
const fileSummaryVersion = 1

const separatorUsage = "what separates the cells: tab, space, comma, semicolon, :: or any one `character` (default: detect)"

type topoSummary struct {
	Version    int    `json:"version"`
	Format     string `json:"format"`
	Nodes      int    `json:"nodes"`
	Links      int    `json:"links"`
	Components int    `json:"components"`
	Largest    int    `json:"largest_component"`
	Placed     int    `json:"placed"`
	// The least and the greatest that the file gives, or null.
	Rate   *[2]float64 `json:"rate_bps"`
	Delay  *[2]float64 `json:"delay_ms"`
	Weight *[2]float64 `json:"weight"`
	// How many nodes the file gives each role, if it gives any.
	Sources    int `json:"sources,omitempty"`
	Receivers  int `json:"receivers,omitempty"`
	Candidates int `json:"candidates,omitempty"`
	fileAccount
}

// unstated stands in for what the file does not give, so that it can be left out.
var unstated = model.Link{Rate: math.MaxInt64, Delay: math.MaxInt64, Queue: math.MaxInt}

func (a *app) topoCommand() *cobra.Command {
	o := topology.Options{Link: unstated}
	var asJSON, nodes, links bool
	var metres float64
	cmd := &cobra.Command{
		Use:     "topo FILE",
		Short:   "Show what is read from a file of a topology, of contacts or of motion",
		Example: "  decider topo Geant2012.graphml\n  decider topo --links topology.txt\n  decider topo --columns from=2,to=3,delay=rtt --delay-unit us links.csv\n  decider topo --range 250 fcd.xml",
		Args:    cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if !(metres >= 0 && metres <= mobility.MaxCoordinate) {
				return fault.Inputf("--range is from 0 to %g metres", mobility.MaxCoordinate)
			}
			format := o.Format
			if format == "" && len(o.Columns) == 0 {
				format = mobility.Detect(args[0])
			}
			if metres > 0 && format != mobility.NS2 && format != mobility.FCD {
				return fault.Inputf("%s: --range needs a trace of moving nodes, in the --format %s or %s", args[0], mobility.NS2, mobility.FCD)
			}
			if slices.Contains(mobility.Formats(), format) {
				return a.showChanges(args[0], format, metres, asJSON, nodes, links)
			}
			file, err := topology.Read(args[0], o)
			if err != nil {
				return err
			}
			s := summarizeTopology(file)
			for _, note := range s.Notes {
				a.warn(note)
			}
			w := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
			switch {
			case asJSON:
				return json.NewEncoder(a.stdout).Encode(s)
			case nodes:
				printNodes(w, file)
			case links:
				printLinks(w, file.Graph)
			default:
				s.print(w, file.Graph)
				return cmp.Or(w.Flush(), s.printMapping(a.stdout))
			}
			return w.Flush()
		},
	}
	formats := slices.Concat(topology.Formats(), mobility.Formats())
	cmd.Flags().StringVar(&o.Format, "format", "", "read the file as "+strings.Join(formats, ", ")+" (default: detect)")
	cmd.Flags().StringVar(&o.Separator, "separator", "", separatorUsage)
	cmd.Flags().StringToStringVar(&o.Columns, "columns", nil, "the columns or keys of from, to, rate, delay, weight, queue and loss, by title or number, or none, as in `delay=rtt,rate=4`")
	cmd.Flags().StringVar(&o.RateUnit, "rate-unit", "", "the `unit` of bare rates, such as Mbps (default: as the file says)")
	cmd.Flags().StringVar(&o.DelayUnit, "delay-unit", "", "the `unit` of bare delays, such as us, or km for a length (default: as the file says)")
	cmd.Flags().Float64Var(&metres, "range", 0, "find the contacts of moving nodes within so many `metres`")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the summary as JSON")
	cmd.Flags().BoolVar(&nodes, "nodes", false, "list the nodes")
	cmd.Flags().BoolVar(&links, "links", false, "list the links")
	cmd.MarkFlagsMutuallyExclusive("json", "nodes", "links")
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

func summarizeTopology(file *topology.File) topoSummary {
	g := file.Graph
	parts := topology.Components(g)
	s := topoSummary{
		Version: fileSummaryVersion, Format: file.Format, Nodes: len(g.Nodes), Links: len(g.Links),
		Components: len(parts), Largest: len(parts[0]), fileAccount: newFileAccount(file.Account, file.Notes),
		Sources: len(file.Groups[topology.Sources]), Receivers: len(file.Groups[topology.Receivers]), Candidates: len(file.Groups[topology.Candidates]),
	}
	for _, n := range g.Nodes {
		if n.Placed {
			s.Placed++
		}
	}
	widen := func(span **[2]float64, x float64) {
		if *span == nil {
			*span = &[2]float64{x, x}
		}
		**span = [2]float64{min((*span)[0], x), max((*span)[1], x)}
	}
	for _, l := range g.Links {
		if l.Rate != unstated.Rate {
			widen(&s.Rate, float64(l.Rate))
		}
		if l.Delay != unstated.Delay {
			widen(&s.Delay, float64(l.Delay)/float64(time.Millisecond))
		}
		widen(&s.Weight, l.Weight)
	}
	return s
}

func (s topoSummary) print(w *tabwriter.Writer, g *model.Graph) {
	span := func(span *[2]float64, format func(float64) string) string {
		if span == nil {
			return "not given"
		}
		return strings.Join(slices.Compact([]string{format(span[0]), format(span[1])}), " to ")
	}
	var names []string
	for _, n := range g.Nodes {
		names = append(names, n.Name)
	}
	fmt.Fprintf(w, "format\t%s\nnodes\t%d (%s)\nlinks\t%d\ncomponents\t%d", s.Format, s.Nodes, firstNames(names), s.Links, s.Components)
	if s.Components > 1 {
		fmt.Fprintf(w, " (the largest has %d of the nodes)", s.Largest)
	}
	fmt.Fprintf(w, "\nwith coordinates\t%d\n", s.Placed)
	if s.Sources+s.Receivers+s.Candidates > 0 {
		fmt.Fprintf(w, "roles\tsources %d, receivers %d, candidates for a cache %d\n", s.Sources, s.Receivers, s.Candidates)
	}
	fmt.Fprintf(w, "rate\t%s\n", span(s.Rate, func(x float64) string { return units.FormatRate(int64(x)) }))
	fmt.Fprintf(w, "delay\t%s\n", span(s.Delay, func(x float64) string { return shortestDecimal(x) + "ms" }))
	fmt.Fprintf(w, "weight\t%s\n", span(s.Weight, shortestDecimal))
}

func firstNames(names []string) string {
	const shown = 6
	if len(names) > shown {
		return strings.Join(names[:shown], ", ") + ", ..."
	}
	return strings.Join(names, ", ")
}

func shortestDecimal(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func printNodes(w *tabwriter.Writer, file *topology.File) {
	faces := file.Graph.Faces()
	roles := map[string][]string{}
	for _, group := range []string{topology.Sources, topology.Receivers, topology.Candidates} {
		for _, name := range file.Groups[group] {
			roles[name] = append(roles[name], group)
		}
	}
	fmt.Fprintln(w, "node\tlinks\tx\ty\tcache\tid\tamong")
	for i, n := range file.Graph.Nodes {
		place, cache := "-\t-", "-"
		if n.Placed {
			place = fmt.Sprintf("%.6g\t%.6g", n.X, n.Y)
		}
		if packets, ok := file.Caches[n.Name]; ok {
			cache = strconv.FormatInt(packets, 10)
		}
		fmt.Fprintf(w, "%s\t%d\t%s\t%s\t%s\t%s\n", n.Name, len(faces[i]), place, cache, file.IDs[i], cmp.Or(strings.Join(roles[n.Name], ","), "-"))
	}
}

func printLinks(w *tabwriter.Writer, g *model.Graph) {
	fmt.Fprintln(w, "from\tto\trate\tdelay\tweight\tqueue\tloss")
	for _, l := range g.Links {
		rate, delay, queue := "-", "-", "-"
		if l.Rate != unstated.Rate {
			rate = units.FormatRate(l.Rate)
		}
		if l.Delay != unstated.Delay {
			delay = units.FormatDuration(l.Delay)
		}
		if l.Queue != unstated.Queue {
			queue = strconv.Itoa(l.Queue)
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%g\t%s\t%g\n", g.Nodes[l.A].Name, g.Nodes[l.B].Name, rate, delay, l.Weight, queue, l.Loss)
	}
}
