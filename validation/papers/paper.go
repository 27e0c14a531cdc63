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
	// Fit is a setting that the paper leaves out, and the values tried on its baselines.
	Fit struct {
		Key    string
		Values []float64
	}
	// Readings are tried on the claims that do not reproduce, under both forwarding modes.
	Readings []variant
	// OtherForwarding goes with the forwarding mode that is not the experiment's.
	OtherForwarding overrides `yaml:"other_forwarding"`
	// Settings name the points that claims refer to, besides "defaults".
	Settings map[string]overrides
	Figures  []curve
	Claims   []*claim

	scheme     string
	experiment []byte
	strategies []string
	floods     bool
	// sweeps holds the experiment's points by the keys that they set, joined by commas.
	sweeps map[string][]overrides
}

// variant is another way to read a paper.
type variant struct {
	Name string
	Set  overrides
	// Hosts gives users and servers nodes of their own, off the routers.
	Hosts bool
}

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

func (p *paper) load() error {
	claims, err := files.ReadFile("claims/" + p.scheme + ".yaml")
	if err != nil {
		return err
	}
	decoder := yaml.NewDecoder(bytes.NewReader(claims))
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
	for _, c := range p.Claims {
		if err := c.compile(p); err != nil {
			return fmt.Errorf("%s: %w", c.ID, err)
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
	p.sweeps = map[string][]overrides{}
	for _, run := range e.Runs() {
		if !slices.Contains(p.strategies, run.Strategy.Label) {
			p.strategies = append(p.strategies, run.Strategy.Label)
		}
		if run.Strategy.Label != p.scheme {
			continue
		}
		p.floods = run.Settings["forwarding"] == "flood"
		keys := slices.Sorted(maps.Keys(run.Swept))
		var point overrides
		for _, key := range keys {
			value, err := json.Marshal(run.Swept[key])
			if err != nil {
				return err
			}
			point = append(point, key+"="+strings.Trim(string(value), `"`))
		}
		axis := strings.Join(keys, ",")
		p.sweeps[axis] = append(p.sweeps[axis], point)
	}
	return nil
}

// otherForwarding is the mode that the experiment does not use.
func (p *paper) otherForwarding() variant {
	mode := "flood"
	if p.floods {
		mode = "shortest-path"
	}
	return variant{Name: mode, Set: p.OtherForwarding.with(overrides{"forwarding=" + mode})}
}

// variants lists every reading under both forwarding modes, but for the default one.
func (p *paper) variants() []variant {
	other := p.otherForwarding()
	all := append(slices.Clone(p.Readings), other)
	for _, r := range p.Readings {
		all = append(all, variant{r.Name + " + " + other.Name, r.Set.with(other.Set), r.Hosts})
	}
	return all
}
