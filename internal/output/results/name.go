package results

import (
	"fmt"
	"regexp"
	"strings"

	"decider/internal/input/experiment"
)

var (
	notInNames = regexp.MustCompile(`[^a-z0-9_.]+`)
	validName  = regexp.MustCompile(`^[a-z0-9_][a-z0-9_.-]*$`)
)

// Name names a run's files, such as "lce-go-seed1". It says which run of an
// experiment this is and ignores the settings, so that a run repeated after they
// change finds the stale record in its place.
func Name(run experiment.Run) string {
	const longest = 60
	exact := fmt.Sprintf("%s-%s", run.Strategy.Label, run.Engine)
	name := notInNames.ReplaceAllString(strings.ToLower(exact), "-")
	name = strings.Trim(name[:min(len(name), longest)], "-.")
	if name == exact && len(run.Swept) == 0 {
		return fmt.Sprintf("%s-seed%d", name, run.Seed)
	}
	return strings.TrimLeft(fmt.Sprintf("%s-%.12s-seed%d", name, hashOf(exact, run.Swept), run.Seed), "-")
}

// Pooled returns a run's entry in a folder that holds runs of many experiments. Its name
// changes with the fingerprint, so no run is ever in the way of another.
func Pooled(run experiment.Run, fingerprint string) Entry {
	return Entry{fmt.Sprintf("%s-%.16s", Name(run), hashOf(fingerprint)), fingerprint}
}
