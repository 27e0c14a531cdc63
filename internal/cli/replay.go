package cli

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"decider/internal/fault"
	"decider/internal/input/units"
	"decider/internal/output/replay"
)

func init() { commands = append(commands, (*app).replayCommand) }

func (a *app) replayCommand() *cobra.Command {
	var o replay.Options
	var out, from, to string
	cmd := &cobra.Command{
		Use:   "replay LOG",
		Short: "Turn a recorded run into a page that plays it back",
		Long: "Turn a recorded run into one offline page: the network, a time slider, where an object's copies are,\n" +
			"and each node's store and decisions. LOG is a decision log from --record, or a results folder that\n" +
			fmt.Sprintf("holds one. A page has room for %d decisions, and says what it left out. Prints the page's path.", replay.MaxEvents),
		Example: "  decider run --strategy ccmcm --seeds 1 --record --out seen\n  decider replay seen\n  decider replay seen --from 60s --to 90s --out minute.html",
		Args:    cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) (err error) {
			if o.From, err = timeFlag("from", from); err != nil {
				return err
			}
			if o.To, err = timeFlag("to", to); err != nil {
				return err
			}
			if to != "" && o.To <= o.From {
				return fault.Inputf("--to must be later than --from")
			}
			return a.replay(args[0], out, o)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&out, "out", "", "the page's `FILE` (default: the log's, ending in .html)")
	flags.StringVar(&from, "from", "", "start at this simulated `TIME`, such as 60s")
	flags.StringVar(&to, "to", "", "stop at this simulated `TIME`")
	flags.StringArrayVar(&o.Objects, "object", nil, "keep only the decisions about the object of this `NAME`; may be repeated")
	return cmd
}

func timeFlag(name, value string) (time.Duration, error) {
	if value == "" {
		return 0, nil
	}
	at, err := units.ParseDuration(value)
	if err != nil {
		return 0, fault.Inputf("--%s: %w", name, err)
	}
	return at, nil
}

func (a *app) replay(source, out string, o replay.Options) error {
	log, err := findLog(source)
	if err != nil {
		return err
	}
	if out == "" {
		out = strings.TrimSuffix(strings.TrimSuffix(log, ".gz"), ".log") + ".html"
	}
	if !replaceable(out) {
		return fault.Inputf("%s is not a replay, and would be overwritten; choose another file with --out", out)
	}
	var page bytes.Buffer
	notes, err := replay.Write(&page, log, o)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(out), 0o777); err != nil {
		return err
	}
	if err := os.WriteFile(out, page.Bytes(), 0o666); err != nil {
		return err
	}
	if len(notes) > 0 {
		fmt.Fprintln(a.stderr, strings.Join(notes, " "))
	}
	_, err = fmt.Fprintln(a.stdout, out)
	return err
}

// replaceable reports whether writing a page at path loses nothing but an earlier page.
func replaceable(path string) bool {
	if info, err := os.Stat(path); err != nil || (info.Size() == 0 && !info.IsDir()) {
		return true
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	start, _ := io.ReadAll(io.LimitReader(file, 1024))
	return bytes.Contains(start, []byte(replay.Mark))
}
