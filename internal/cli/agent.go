package cli

import (
	"context"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"decider/internal/agent"
	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/model"
	"decider/internal/output/report"
	"decider/internal/session"
	"decider/internal/sweep"
)

func init() { commands = append(commands, (*app).agentCommand) }

type agentFlags struct {
	overrides          experiment.Overrides
	options            session.Options
	endpoint, strategy string
	protocol, parent   int
}

func (a *app) agentCommand() *cobra.Command {
	var f agentFlags
	cmd := &cobra.Command{
		Use:   "agent --connect ENDPOINT [FILE]",
		Short: "Perform runs for a learning agent; Python's decider_gym starts this",
		Long: "Connect to an agent, and perform one run of the experiment for each episode that it begins.\n" +
			"The agent answers the strategy's questions and chooses the seeds. The file's sweep is\n" +
			"left out, and no results are stored.",
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := fromEnvironment(cmd, "deadline"); err != nil {
				return err
			}
			return a.serveAgent(cmd.Context(), strings.Join(args, ""), f)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.endpoint, "connect", "", "the `ENDPOINT` at which the agent listens, ipc://PATH")
	flags.IntVar(&f.protocol, "protocol", 1, "the `VERSION` of the messages that the agent speaks")
	flags.IntVar(&f.parent, "parent", 0, "end with the process `PID`, if it is the one that started this")
	flags.StringVar(&f.strategy, "strategy", "learned", "the `NAME` or label of the strategy that asks")
	flags.StringVar(&f.overrides.Engine, "engine", "", "what moves the packets: go, ns3 or ndnsim (default: the file's, or go)")
	flags.StringArrayVar(&f.overrides.Set, "set", nil, "override one `KEY=VALUE` of the file; may be repeated")
	flags.StringVar(&f.options.NdnSIM, "ndnsim", "", ndnSIMHelp)
	sessionFlags(cmd, &f.options)
	return cmd
}

func (a *app) serveAgent(ctx context.Context, file string, f agentFlags) error {
	if f.protocol < 1 || f.protocol > agent.Protocol {
		return fault.Inputf("the agent speaks protocol %d, and this release only up to %d; use a later Decider", f.protocol, agent.Protocol)
	}
	ctx, end := context.WithCancelCause(ctx)
	defer end(nil)
	if f.parent == os.Getppid() {
		go watchParent(ctx, f.parent, end)
	}
	return agent.Serve(ctx, f.endpoint, func() (agent.Experiment, error) { return a.loadEpisodes(file, f) })
}

// watchParent covers an agent that has forked: its children keep the socket open.
func watchParent(ctx context.Context, parent int, end context.CancelCauseFunc) {
	for ctx.Err() == nil && os.Getppid() == parent {
		time.Sleep(100 * time.Millisecond)
	}
	end(agent.ErrGone)
}

// episodes repeats one run with the seeds that an agent asks for.
type episodes struct {
	runner *sweep.Runner
	run    experiment.Run
}

func (a *app) loadEpisodes(file string, f agentFlags) (agent.Experiment, error) {
	f.overrides.Strategies, f.overrides.NoSweep = []string{f.strategy}, true
	e, err := experiment.Load(file, f.overrides)
	if err != nil {
		return nil, err
	}
	for _, w := range e.Warnings {
		a.warn(w)
	}
	runs := e.Runs()
	for _, run := range runs {
		if first := runs[0].Strategy.Label; run.Strategy.Label != first {
			return nil, fault.Inputf("strategy %s means both %q and %q; name one by its label", f.strategy, first, run.Strategy.Label)
		}
	}
	return episodes{sweep.NewRunner(sweep.Options{Session: f.options, Stderr: a.stderr}), runs[0]}, nil
}

func (e episodes) Begin(ctx context.Context, trainer model.Trainer, started func()) error {
	taps := session.Taps{Trainer: trainer, OnRequestEnd: func(uint32, time.Duration) { started() }}
	_, err := e.runner.Perform(ctx, sweep.Job{Run: e.run, Taps: taps})
	return err
}

func (e episodes) Perform(ctx context.Context, seed uint64, trainer model.Trainer) ([]byte, error) {
	e.run.Seed = seed
	record, err := e.runner.Perform(ctx, sweep.Job{Run: e.run, Taps: session.Taps{Trainer: trainer}})
	if err != nil {
		return nil, err
	}
	return report.JSONLine(record)
}
