package cli

import (
	"errors"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"decider/internal/fault"
	"decider/internal/session"
)

const (
	recordHelp   = "keep each run's decision log, for decider replay and decider diff"
	baselineHelp = "take the report's seed-by-seed differences against strategy `NAME` (default: lce, or the first)"
	contentsHelp = "keep what each store holds at the end, in nodes.csv"
)

// sessionFlags declares the flags that run and serve share.
func sessionFlags(cmd *cobra.Command, o *session.Options) {
	flags := cmd.Flags()
	flags.BoolVar(&o.Lockstep, "lockstep", false, "make the simulator wait for an answer at every event")
	flags.BoolVar(&o.StockTimers, "stock-timers", false, "leave ndnSIM's slow timers as they are")
	flags.BoolVar(&o.NoSpeedups, "no-speedups", false, "turn off Decider's speed-ups inside the simulator, which change no result")
	deadlineFlag(cmd, o)
}

func deadlineFlag(cmd *cobra.Command, o *session.Options) {
	o.Deadline = session.DefaultDeadline
	cmd.Flags().Var((*deadline)(&o.Deadline), "deadline", "the longest wait for a simulator or for one call of a strategy; 0 lifts it")
}

// deadline is a duration that may also be bare seconds, as a scenario reads DECIDER_DEADLINE.
type deadline time.Duration

func (d *deadline) String() string { return time.Duration(*d).String() }
func (d *deadline) Type() string   { return "duration" }

func (d *deadline) Set(text string) error {
	text = strings.TrimSpace(text)
	if seconds, err := strconv.ParseFloat(text, 64); err == nil {
		text = strconv.FormatFloat(seconds, 'f', -1, 64) + "s"
	}
	value, err := time.ParseDuration(text)
	switch {
	case err != nil:
		return errors.New("write seconds, or a time such as 5m")
	case value < 0:
		return errors.New("it cannot be negative; 0 lifts it")
	}
	*d = deadline(value)
	return nil
}

// fromEnvironment sets each of the flags that was not given from its DECIDER_ variable.
func fromEnvironment(cmd *cobra.Command, names ...string) error {
	for _, name := range names {
		variable := "DECIDER_" + strings.ToUpper(name)
		if value := os.Getenv(variable); value != "" && !cmd.Flags().Changed(name) {
			if err := cmd.Flags().Lookup(name).Value.Set(value); err != nil {
				return fault.Inputf("%s=%q is no value for --%s: %w", variable, value, name, err)
			}
		}
	}
	return nil
}
