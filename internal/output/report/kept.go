package report

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/output/results"
)

// keptVersion is the format of the files in which a folder keeps what the report
// needs besides the runs.
const keptVersion = 1

type kept[T any] struct {
	Format int `json:"format"`
	Value  T   `json:"value"`
}

func keep[T any](dir, name string, value T) error {
	draft, err := results.NewDraft(dir, name)
	if err != nil {
		return err
	}
	defer draft.Discard()
	if err := json.NewEncoder(draft).Encode(kept[T]{keptVersion, value}); err != nil {
		return err
	}
	return draft.Commit()
}

// recall returns the zero value where the folder has no such file.
func recall[T any](dir, name string) (T, error) {
	var k kept[T]
	file := filepath.Join(dir, name)
	data, err := os.ReadFile(file)
	if errors.Is(err, fs.ErrNotExist) {
		return k.Value, nil
	}
	if err != nil {
		return k.Value, err
	}
	err = json.Unmarshal(data, &k)
	switch {
	case k.Format > keptVersion:
		return k.Value, fault.Inputf("%s has format version %d, and this release reads up to version %d; use a later release", file, k.Format, keptVersion)
	case err != nil || k.Format < 1:
		return k.Value, fault.Inputf("%s is damaged, or not Decider's; delete it, and repeat the experiment's command", file)
	}
	return k.Value, nil
}

// figuresFile is hidden, like the index of drawn figures, so that it takes no name
// that a user may have in the folder.
const figuresFile = ".figures.json"

// KeepFigures checks the figures, and notes in a results folder that its report is to draw them.
func KeepFigures(dir string, figures experiment.Figures) error {
	for _, f := range figures.Draw {
		if err := checkFigure(f); err != nil {
			return err
		}
	}
	if figures.Draw != nil || figures.Labels != nil || figures.Baseline != "" {
		return keep(dir, figuresFile, figures)
	}
	if err := os.Remove(filepath.Join(dir, figuresFile)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// KeptFigures returns what a folder's report is to draw.
func KeptFigures(dir string) (experiment.Figures, error) {
	return recall[experiment.Figures](dir, figuresFile)
}

// KeepBaseline notes which of these runs' strategies the folder's report is to compare the others with.
func KeepBaseline(dir, name string, runs []experiment.Run) error {
	var labels []string
	for _, run := range runs {
		if strings.EqualFold(name, run.Strategy.Label) || strings.EqualFold(name, run.Strategy.Name) {
			figures, err := KeptFigures(dir)
			if err != nil {
				return err
			}
			figures.Baseline = name
			return KeepFigures(dir, figures)
		}
		labels = append(labels, run.Strategy.Label)
	}
	return fault.Inputf("--baseline: %w", fault.Unknown("strategy", name, slices.Compact(slices.Sorted(slices.Values(labels)))))
}
