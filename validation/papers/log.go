package papers

import (
	"context"
	"fmt"
	"io"
	"strconv"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/sweep"
	"decider/internal/world/workload"
	"decider/validation/internal/page"
)

const traceExperiment = "ucc-trace.yaml"

type logLine struct {
	Strategy        string  `json:"strategy"`
	Requests        int64   `json:"requests"`
	HitRatio        float64 `json:"hit_ratio"`
	LinkCost        float64 `json:"link_cost"`
	SignallingShare float64 `json:"signalling_share"`
}

// Log applies the UCC paper's trace method to a log with users and sizes.
func Log(ctx context.Context, out io.Writer, path string, o Options) error {
	runs, err := logRuns(path, o.Engine)
	if err != nil {
		return err
	}
	records, err := sweep.Run(ctx, runs, o.Batch)
	if err != nil {
		return err
	}
	var lines []logLine
	t := page.Table{{"Strategy", "Hit ratio", "Link cost", "Signalling"}}
	for _, r := range records {
		s, name := r.Result.Summary, r.Run.Strategy.Label
		lines = append(lines, logLine{name, s.Requests, s.HitRatio, s.LinkCost, s.SignallingShare})
		t = append(t, []string{name, fmt.Sprintf("%.3f", s.HitRatio), fmt.Sprintf("%.3f", s.LinkCost), fmt.Sprintf("%.2f %%", 100*s.SignallingShare)})
	}
	if o.JSON {
		return writeLines(out, lines)
	}
	return t.Print(out)
}

// logRuns gives each of the log's users a device. The last run is the bound.
func logRuns(path, engine string) ([]experiment.Run, error) {
	content, err := files.ReadFile(traceExperiment)
	if err != nil {
		return nil, err
	}
	o := experiment.Overrides{Engine: engine, Set: []string{"workload.trace=" + strconv.Quote(path)}, IgnoreEnv: true}
	e, err := experiment.Parse(traceExperiment, content, o)
	if err != nil {
		return nil, err
	}
	config, err := e.Runs()[0].Config()
	if err != nil {
		return nil, err
	}
	scan, err := workload.ScanTrace(config.Workload, workload.Clock{})
	if err != nil {
		return nil, err
	}
	if len(scan.Clients) == 0 {
		return nil, fault.Inputf("%s names no users, and the method needs each user's demand", path)
	}
	stations := config.Topology.Generator.Stations
	o.Set = append(o.Set, fmt.Sprintf("topology.devices=%d", (len(scan.Clients)+stations-1)/stations))
	if e, err = experiment.Parse(traceExperiment, content, o); err != nil {
		return nil, err
	}
	var runs []experiment.Run
	for _, run := range e.Runs() {
		if len(run.Swept) == 0 {
			runs = append(runs, run)
		} else if run.Strategy.Name == "ucc" {
			run.Strategy.Label = "bound"
			runs = append(runs, run)
		}
	}
	return runs, nil
}
