package decisions

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"sync"

	"decider/internal/fault"
)

// Knowledge says how much of the network a strategy assumes that a node can see.
type Knowledge string

// The reaches of knowledge.
const (
	OwnNode    Knowledge = "own node"   // its own state, and what packets carry
	Neighbours Knowledge = "neighbours" // also the state of nodes nearby
	Global     Knowledge = "global"     // the whole graph, true popularity or every store
)

// Spec describes a strategy. Help, validation and docs all come from it.
type Spec struct {
	Name      string // lower-case letters, digits and hyphens
	Summary   string
	Citation  string
	Knowledge Knowledge
	// Tiered marks a strategy that needs a mobile CDN's tiers.
	Tiered bool
	// New returns a fresh strategy for one run, with its parameters at their
	// defaults. Parameters are the exported fields of a pointed-to struct that
	// have a param tag:
	//
	//	Period time.Duration `param:"period" min:"1ms" help:"time between pushes"`
	//	Form   string        `param:"form" choices:"short,long" help:"which formula"`
	//
	// They may be bool, int, float64, string or time.Duration. Numbers and
	// durations take inclusive min and max tags.
	New func() Strategy
}

// PolicySpec describes a replacement policy.
type PolicySpec struct {
	Name     string
	Summary  string
	Citation string
	// New returns the policy for one node's store.
	New func(n *Node) Policy
}

var (
	strategies = registry[Spec]{kind: "strategy"}
	policies   = registry[PolicySpec]{kind: "replacement policy"}
)

// Register makes a strategy available by name. Call it from an init function.
// It panics if the name is taken or the parameters are declared wrongly.
func Register(s Spec) {
	if s.New == nil {
		panic(fmt.Sprintf("decisions: strategy %q has no New", s.Name))
	}
	if _, err := s.Configure(nil); err != nil {
		panic(fmt.Sprintf("decisions: %v", err))
	}
	strategies.add(s.Name, s)
}

// RegisterPolicy makes a replacement policy available by name, as Register does.
func RegisterPolicy(p PolicySpec) { policies.add(p.Name, p) }

// Lookup finds a strategy. Its error suggests the nearest name.
func Lookup(name string) (Spec, error) { return strategies.find(name) }

// LookupPolicy finds a replacement policy. Its error suggests the nearest name.
func LookupPolicy(name string) (PolicySpec, error) { return policies.find(name) }

// Strategies lists the registered strategies by name.
func Strategies() []Spec { return strategies.all() }

// Policies lists the registered replacement policies by name.
func Policies() []PolicySpec { return policies.all() }

var validName = regexp.MustCompile(`^[a-z][a-z0-9-]*$`)

type registry[T any] struct {
	kind   string
	mu     sync.RWMutex
	byName map[string]T
}

func (r *registry[T]) add(name string, v T) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !validName.MatchString(name) {
		panic(fmt.Sprintf("decisions: %s name %q must be lower-case letters, digits and hyphens", r.kind, name))
	}
	if _, taken := r.byName[name]; taken {
		panic(fmt.Sprintf("decisions: %s %q is registered twice", r.kind, name))
	}
	if r.byName == nil {
		r.byName = map[string]T{}
	}
	r.byName[name] = v
}

func (r *registry[T]) find(name string) (T, error) {
	r.mu.RLock()
	defer r.mu.RUnlock()
	v, ok := r.byName[name]
	if !ok {
		return v, fault.Unknown(r.kind, name, slices.Collect(maps.Keys(r.byName)))
	}
	return v, nil
}

func (r *registry[T]) all() []T {
	r.mu.RLock()
	defer r.mu.RUnlock()
	var all []T
	for _, name := range slices.Sorted(maps.Keys(r.byName)) {
		all = append(all, r.byName[name])
	}
	return all
}
