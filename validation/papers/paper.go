// Package papers repeats five papers' experiments and judges their claims. It serves
// `decider validate papers`, and is no API for other programs.
package papers

import (
	"bytes"
	"embed"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	_ "decider/strategies" // the papers' schemes and baselines
)

//go:embed *.yaml claims
var files embed.FS

const claimsVersion = 1

// schemes name the papers. Each has an experiment, NAME.yaml, and claims/NAME.yaml.
var schemes = []string{"cdbpc", "cpbsc", "ccmcm", "dcds", "ucc"}

// overrides are KEY=VALUE pairs, as --set takes them.
type overrides []string

// with returns o followed by more, which wins where both have a key.
func (o overrides) with(more overrides) overrides {
	kept := slices.DeleteFunc(slices.Clone(o), func(pair string) bool {
		key, _, _ := strings.Cut(pair, "=")
		return slices.ContainsFunc(more, func(later string) bool { return strings.HasPrefix(later, key+"=") })
	})
	return append(kept, more...)
}

// paper is a claims file, with the experiment that it is about.
type paper struct {
	Version int
	// Quick shortens the runs for --quick.
	Quick overrides
	// Fit is a setting that the paper leaves out, and the values tried on its baselines, in
	// runs that Set shortens.
	Fit struct {
		Key    string
		Values []string
		Set    overrides
	}
	// Readings are the other ways to read the paper, under which every claim is judged again.
	Readings []reading
	// Trials are readings and diagnoses that are run at the defaults only.
	Trials []reading
	// Settings name the points that claims refer to, besides "defaults".
	Settings map[string]overrides
	// Columns are the metrics that the table of the defaults shows.
	Columns []string
	Figure  curve
	// Lenient changes what the paper leaves out in its favour. A proof about costs has to
	// stand with it too.
	Lenient overrides
	Claims  []*claim
	// Diagnoses say in a line why claims do not reproduce.
	Diagnoses []struct {
		Of  []string
		Why string
	}

	scheme             string
	experiment, claims []byte // the two files
	strategies         []string
	// sweeps holds the experiment's points by the keys that they set, joined by commas.
	sweeps map[string][]point
}

// reading is a way to read a paper. The zero value is the adopted one.
type reading struct {
	Name string
	// Alias is another name that --reading takes.
	Alias string
	Set   overrides
	// Settings are laid over the paper's of the same names.
	Settings map[string]overrides
	// Metrics replaces metrics by others.
	Metrics map[string]string
	// Of limits a trial to the strategies that it bears on.
	Of []string

	// seeds limits it to so many of the first seeds, unless it is 0.
	seeds int
}

// Other readings take fewer seeds than the adopted one, to save time.
const (
	readingSeeds = 5
	trialSeeds   = 3
)

// loadPapers reads the named papers, or all.
func loadPapers(names []string) ([]*paper, error) {
	for _, name := range names {
		if !slices.Contains(schemes, name) {
			return nil, fault.Unknown("paper", name, schemes)
		}
	}
	var papers []*paper
	for _, scheme := range schemes {
		if len(names) > 0 && !slices.Contains(names, scheme) {
			continue
		}
		p := &paper{scheme: scheme}
		if err := p.load(); err != nil {
			return nil, fmt.Errorf("paper %s: %w", scheme, err)
		}
		papers = append(papers, p)
	}
	return papers, nil
}

func (p *paper) load() (err error) {
	if p.claims, err = files.ReadFile("claims/" + p.scheme + ".yaml"); err != nil {
		return err
	}
	decoder := yaml.NewDecoder(bytes.NewReader(p.claims))
	decoder.KnownFields(true)
	if err := decoder.Decode(p); err != nil {
		return err
	}
	if p.Version != claimsVersion {
		return fmt.Errorf("the claims have version %d, not %d", p.Version, claimsVersion)
	}
	p.Settings[defaults] = nil
	if err := p.loadExperiment(); err != nil {
		return err
	}
	for i := range p.Readings {
		p.Readings[i].seeds = readingSeeds
	}
	for i := range p.Trials {
		p.Trials[i].seeds = trialSeeds
	}
	for _, c := range p.Claims {
		if err := c.compile(p); err != nil {
			return fmt.Errorf("%s: %w", c.ID, err)
		}
	}
	return p.diagnose()
}

func (p *paper) diagnose() error {
	for _, d := range p.Diagnoses {
		for _, id := range d.Of {
			i := slices.IndexFunc(p.Claims, func(c *claim) bool { return c.ID == id })
			if i < 0 {
				return fmt.Errorf("a diagnosis is of %q, which is no claim", id)
			}
			p.Claims[i].diagnosis = d.Why
		}
	}
	return nil
}

func (p *paper) loadExperiment() (err error) {
	if p.experiment, err = files.ReadFile(p.scheme + ".yaml"); err != nil {
		return err
	}
	e, err := experiment.Parse(p.scheme+".yaml", p.experiment, experiment.Overrides{Seeds: 1, IgnoreEnv: true})
	if err != nil {
		return err
	}
	p.sweeps = map[string][]point{}
	for _, run := range e.Runs() {
		if !slices.Contains(p.strategies, run.Strategy.Label) {
			p.strategies = append(p.strategies, run.Strategy.Label)
		}
		if run.Strategy.Label != p.scheme {
			continue
		}
		keys := slices.Sorted(maps.Keys(run.Swept))
		var set overrides
		for _, key := range keys {
			value, err := json.Marshal(run.Swept[key])
			if err != nil {
				return err
			}
			set = append(set, key+"="+strings.Trim(string(value), `"`))
		}
		axis := strings.Join(keys, ",")
		p.sweeps[axis] = append(p.sweeps[axis], point{set: set})
	}
	return nil
}
