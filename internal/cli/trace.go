package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"hash/maphash"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"decider/internal/fault"
	"decider/internal/input/trace"
	"decider/internal/input/units"
)

func init() { commands = append(commands, (*app).traceCommand) }

type traceSummary struct {
	Version  int     `json:"version"`
	Format   string  `json:"format"`
	Requests int     `json:"requests"`
	Objects  int     `json:"objects"`
	Clients  int     `json:"clients"`
	Timed    bool    `json:"timed"`
	Duration float64 `json:"duration_s"`
	Sized    int     `json:"sized_requests"`
	Bytes    float64 `json:"bytes"`
	Skipped  int     `json:"skipped"`
	fileAccount
}

func (a *app) traceCommand() *cobra.Command {
	var o trace.Options
	var unit string
	var asJSON bool
	var head uint
	cmd := &cobra.Command{
		Use:     "trace FILE",
		Short:   "Show what is read from a request trace",
		Example: "  decider trace access.log.gz\n  decider trace --columns time=ts,object=3 --time-unit ms --head 5 requests.csv",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if o.TimeUnit, err = traceTimeUnit(unit); err != nil {
				return err
			}
			if o.TimeScale == 0 {
				return fault.Inputf("--time-scale: the time scale is a number above 0, not 0")
			}
			var s traceSummary
			var listed []string
			source, err := trace.Survey(cmd.Context(), args[0], o, func(r *trace.Reader) (err error) {
				if head > 0 {
					listed, err = listRequests(r, head)
				} else {
					s, err = summarizeTrace(cmd.Context(), r)
				}
				s.fileAccount = newFileAccount(r.Account(), r.Notes())
				return err
			})
			if err != nil {
				return err
			}
			for _, note := range append(s.Notes, source.Notes...) {
				a.warn(note)
			}
			if head > 0 {
				w := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
				fmt.Fprintln(w, strings.Join(listed, "\n"))
				return w.Flush()
			}
			if asJSON {
				return json.NewEncoder(a.stdout).Encode(s)
			}
			return cmp.Or(s.print(a.stdout), s.printMapping(a.stdout))
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&o.Format, "format", "", "read the file as "+strings.Join(trace.Formats(), ", ")+" (default: detect)")
	flags.StringVar(&o.Separator, "separator", "", separatorUsage)
	flags.StringToStringVar(&o.Columns, "columns", nil, "the columns of time, node, object, size and repeat, by title or number, or none, as in `time=ts,object=3`")
	flags.StringVar(&unit, "time-unit", "", "the `unit` of numeric times, such as ms or 100ns (default: as the header says, or s)")
	flags.StringVar(&o.DateOrder, "date-order", "", "dmy or mdy, for dates such as 01/02/2024")
	flags.Float64Var(&o.TimeScale, "time-scale", 1, "multiply the times by this `factor`; 0.001 plays a thousand times as fast")
	flags.StringVar(&o.Order, "order", "auto", "time sorts the requests, file keeps them as they stand, auto sorts them if it finds the need")
	flags.BoolVar(&asJSON, "json", false, "print the summary as JSON")
	flags.UintVar(&head, "head", 0, "list the first `N` requests")
	cmd.MarkFlagsMutuallyExclusive("json", "head")
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(trace.Formats(), cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

// traceTimeUnit takes "ms" as well as "1ms".
func traceTimeUnit(text string) (time.Duration, error) {
	if text == "" {
		return 0, nil
	}
	if unit, err := units.ParseTimeUnit(text); err == nil && unit > 0 {
		return unit, nil
	}
	return 0, fault.Inputf("--time-unit: %q is not a unit such as s, ms, us, ns or 100ns", text)
}

// nameSet counts distinct names by 128-bit hashes, which take less memory than
// URLs and do not collide in practice.
type nameSet map[[2]uint64]struct{}

var nameSeeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

func (s nameSet) add(name []byte) {
	if len(name) > 0 {
		s[[2]uint64{maphash.Bytes(nameSeeds[0], name), maphash.Bytes(nameSeeds[1], name)}] = struct{}{}
	}
}

func summarizeTrace(ctx context.Context, r *trace.Reader) (traceSummary, error) {
	s := traceSummary{Version: fileSummaryVersion, Format: r.Format(), Timed: r.Timed()}
	objects, clients := nameSet{}, nameSet{}
	for ctx.Err() == nil {
		e, err := r.Next()
		if errors.Is(err, io.EOF) {
			s.Objects, s.Clients, s.Skipped = len(objects), len(clients), r.Skipped()
			return s, nil
		}
		if err != nil {
			return s, err
		}
		objects.add(e.Object)
		clients.add(e.Client)
		s.Requests++
		s.Duration = e.Time.Seconds()
		if e.Size > 0 {
			s.Sized++
			s.Bytes += float64(e.Size)
		}
	}
	return s, ctx.Err()
}

func (s traceSummary) print(out io.Writer) error {
	clients, duration, size := "not given", "not given", "not given"
	if s.Clients > 0 {
		clients = fmt.Sprint(s.Clients)
	}
	if s.Timed {
		duration = fmt.Sprintf("%.3fs", s.Duration)
	}
	if s.Sized > 0 {
		size = units.FormatSize(int64(s.Bytes / float64(s.Sized)))
	}
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "format\t%s\nrequests\t%d\nobjects\t%d\nclients\t%s\nduration\t%s\nmean size\t%s\nskipped lines\t%d\n",
		s.Format, s.Requests, s.Objects, clients, duration, size, s.Skipped)
	return w.Flush()
}

// listRequests returns a table of the first n requests.
func listRequests(r *trace.Reader, n uint) ([]string, error) {
	rows := []string{"line\ttime\tclient\tobject\tsize"}
	for range n {
		e, err := r.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		// Quoted, because a log holds whatever its clients sent.
		rows = append(rows, fmt.Sprintf("%d\t%s\t%q\t%q\t%d", r.Line(), units.FormatDuration(e.Time), e.Client, e.Object, e.Size))
	}
	return rows, nil
}
