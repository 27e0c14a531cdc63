package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"go.yaml.in/yaml/v3"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/twin/recording"
)

func init() { commands = append(commands, (*app).twinCommand) }

const twinExperiment = "experiment.yaml"

func (a *app) twinCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "twin [flags] -- COMMAND...",
		Short: "Record your own ndnSIM scenario, to run it on the Go engine",
		Long: "Run a scenario on ndnSIM under lce, and record it as a twin: an experiment that needs no ndnSIM.\n" +
			"Then run both under lce and cdbpc, which pushes, or under lce and the strategies named.\n" +
			"Prints \"exact\", or what the twin leaves out, how the results differ and the first decision that does.\n" +
			"Exits with 2 where no twin can be fair.",
		Example: "  decider twin --out twin -- ./mine --seconds=200\n" +
			"  decider run twin/experiment.yaml --strategy lcd,cpbsc --set cache.size='200 objects'",
		RunE: func(cmd *cobra.Command, command []string) error {
			if err := fromEnvironment(cmd, "deadline"); err != nil {
				return err
			}
			if len(command) == 0 {
				return fault.Inputf("name the scenario: decider twin -- ./scenario")
			}
			f.seedGiven = cmd.Flags().Changed("seed")
			if len(f.served.Strategies) > 0 {
				f.served.Strategies = append([]string{"lce"}, slices.DeleteFunc(f.served.Strategies, func(name string) bool { return name == "lce" })...)
			}
			runs, err := f.check(command)
			if err != nil {
				return err
			}
			return a.makeTwin(cmd.Context(), runs, command, f)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.SetInterspersed(false)
	flags.StringVar(&f.out, "out", "twin", "the twin's folder `DIR`")
	flags.StringSliceVar(&f.served.Strategies, "strategy", []string{"cdbpc"}, "check under these `NAMES` besides lce, separated by commas")
	flags.StringArrayVar(&f.served.Set, "set", nil, "set `KEY=VALUE` in the check, as for serve; may be repeated")
	flags.StringArrayVar(&f.tiers, "tier", nil, "put nodes in a tier of a mobile CDN, as `TIER=NAMES` with commas or globs; may be repeated")
	flags.StringSliceVar(&f.video, "video", nil, "the name `PREFIXES` that are video, separated by commas")
	flags.Uint64Var(&f.seed, "seed", 0, "the seed `N` of the strategies' random choices (default: ns-3's run number)")
	flags.BoolVar(&f.json, "json", false, "print the verdict as one JSON object")
	sessionFlags(cmd, &f.options)
	return cmd
}

func (a *app) makeTwin(ctx context.Context, runs []experiment.Run, command []string, f serveFlags) error {
	runner, jobs, err := a.scenarioJobs(ctx, runs, command, f)
	if err != nil {
		return err
	}
	draft, err := draftTwin(f.out)
	if err != nil {
		return err
	}
	defer func() {
		_ = os.RemoveAll(draft)
		_ = os.Remove(f.out) // only if it is empty
	}()
	maker := twinMaker{Runner: runner, draft: draft}
	for _, job := range jobs {
		fmt.Fprintf(runner.Stderr, "Running the scenario and its twin under %s.\n", job.Run.Strategy.Label)
		if err := maker.add(ctx, job); err != nil {
			return err
		}
	}
	maker.twin.Command = shellWords(command)
	if err := keepTwin(maker.twin, runs, f.out); err != nil {
		return err
	}
	if f.json {
		return maker.printJSON(a.stdout)
	}
	return maker.print(a.stdout, filepath.Join(f.out, twinExperiment))
}

// draftTwin makes a folder to record into, so that a failure leaves an earlier twin as it is.
func draftTwin(out string) (string, error) {
	if _, err := os.Stat(filepath.Join(out, recording.DescriptionFile)); err != nil {
		for _, name := range []string{recording.EventsFile, recording.NamesFile, twinExperiment} {
			if _, err := os.Lstat(filepath.Join(out, name)); err == nil {
				return "", fault.Inputf("%s is not a twin's, and would be overwritten; name another folder with --out", filepath.Join(out, name))
			}
		}
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return "", fault.Inputf("cannot keep a twin in %s: %w", out, err)
	}
	return os.MkdirTemp(out, ".recording-")
}

// keepTwin moves a twin to its folder. An experiment file that is there stays, since the user may have added to it.
func keepTwin(t *recording.Twin, runs []experiment.Run, out string) error {
	if err := t.Save(); err != nil {
		return err
	}
	for _, name := range []string{recording.DescriptionFile, recording.EventsFile, recording.NamesFile} {
		if err := os.Rename(filepath.Join(t.Dir, name), filepath.Join(out, name)); err != nil {
			return err
		}
	}
	path := filepath.Join(out, twinExperiment)
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	text, err := experimentOf(t, runs)
	if err != nil {
		return err
	}
	return os.WriteFile(path, text, 0o666)
}

// entryOf is the strategy's name alone, unless the user has set something of it.
func entryOf(s experiment.Strategy) any {
	usual, err := experiment.Served{Strategies: []string{s.Name}}.Runs()
	if err == nil && reflect.DeepEqual(usual[0].Strategy, s) {
		return s.Name
	}
	return s.Entry()
}

// experimentOf repeats the checks, with all that the user has declared of the scenario.
func experimentOf(t *recording.Twin, runs []experiment.Run) ([]byte, error) {
	scenario := map[string]any{"twin": "."}
	declared, _ := runs[0].Settings["scenario"].(map[string]any)
	maps.Copy(scenario, declared)
	file := struct {
		Version    int            `yaml:"version"`
		Scenario   map[string]any `yaml:"scenario"`
		Seeds      []uint64       `yaml:"seeds,flow"`
		Strategies []any          `yaml:"strategies,flow"`
		Others     map[string]any `yaml:",inline"`
	}{Version: 1, Scenario: scenario, Seeds: []uint64{t.Seed}, Others: maps.Clone(runs[0].Settings)}
	delete(file.Others, "scenario")
	delete(file.Others, "command")
	for _, run := range runs {
		file.Strategies = append(file.Strategies, entryOf(run.Strategy))
	}
	var text strings.Builder
	text.WriteString("# A twin of an ndnSIM scenario. twin.json has its command, and how it was checked.\n")
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	err := errors.Join(encoder.Encode(file), encoder.Close())
	return []byte(text.String()), err
}
