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
	// They may be bool, int, float64, string, time.Duration or [File]. Numbers and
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
	// Maker takes the place of New in a policy that has parameters. It returns them
	// at their defaults, declared as a strategy's are.
	Maker func() PolicyMaker

	maker PolicyMaker // set by Configure
}

// PolicyMaker holds a replacement policy's parameters.
type PolicyMaker interface {
	// New returns the policy for one node's store.
	New(n *Node) Policy
}

var (
	strategies = registry[Spec]{kind: "strategy"}
	policies   = registry[PolicySpec]{kind: "replacement policy"}
)

// Register makes a strategy available by name. Call it from an init function.
// It takes the place of a built-in strategy of that name, so that a later release's
// new names break no module. It panics if the name is otherwise taken, or the
// parameters are declared wrongly.
func Register(s Spec) { strategies.add(claim{name: s.Name}, s.mustBeSound()) }

// RegisterPolicy makes a replacement policy available by name, as Register does.
func RegisterPolicy(p PolicySpec) { policies.add(claim{name: p.Name}, p.withDefaults()) }

// RegisterBuiltIn is Register for a strategy that gives way to a user's of the same name.
func RegisterBuiltIn(s Spec) { strategies.add(claim{name: s.Name, builtIn: true}, s.mustBeSound()) }

// RegisterBuiltInPolicy is RegisterBuiltIn for a replacement policy.
func RegisterBuiltInPolicy(p PolicySpec) {
	policies.add(claim{name: p.Name, builtIn: true}, p.withDefaults())
}

func (s Spec) mustBeSound() Spec {
	if s.New == nil {
		panic(fmt.Sprintf("decisions: strategy %q has no New", s.Name))
	}
	if _, err := s.Configure(nil); err != nil {
		panic(fmt.Sprintf("decisions: %v", err))
	}
	return s
}

func (p PolicySpec) withDefaults() PolicySpec {
	configured, err := p.Configure(nil)
	if err != nil {
		panic(fmt.Sprintf("decisions: %v", err))
	}
	return configured
}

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
	taken  map[claim]bool
}

// claim is a name's use. A user and a built-in may each have one.
type claim struct {
	name    string
	builtIn bool
}

func (r *registry[T]) add(c claim, v T) {
	name := c.name
	r.mu.Lock()
	defer r.mu.Unlock()
	if !validName.MatchString(name) {
		panic(fmt.Sprintf("decisions: %s name %q must be lower-case letters, digits and hyphens", r.kind, name))
	}
	if r.taken[c] {
		panic(fmt.Sprintf("decisions: %s %q is registered twice", r.kind, name))
	}
	if r.byName == nil {
		r.byName, r.taken = map[string]T{}, map[claim]bool{}
	}
	// A user's package may be initialised before ours or after.
	if !r.taken[claim{name, false}] {
		r.byName[name] = v
	}
	r.taken[c] = true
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
