package model

// MaxGroups is how many groups of requests a run can measure apart.
const MaxGroups = 30

// Measure says which requests are counted, and which are also counted apart.
type Measure struct {
	// Skip is how many requests belong to the warm-up though they are not made before
	// [World.Warmup]. Ignored requests and streams' packets are not among them.
	Skip int64
	// Ignore picks the requests that count nowhere. It is nil for none.
	Ignore *Selection
	Groups []Group
	// Classes describes all of the workload's, if any has a name.
	Classes []Class
}

// Class tells which requests may be those of one class of the workload.
type Class struct {
	Name string // may be empty
	// First and Count give its objects or its missing names, as if nothing were segmented.
	First, Count int32
	Consumers    []int32 // rising
}

// Selection picks the requests that are for one of the prefixes, by one of the
// consumers, and of one of the classes. A list that is empty leaves its side open.
type Selection struct {
	Prefixes  []string
	Consumers []string // names or globs
	Classes   []string
}

// OnlyClasses reports whether it picks by class alone.
func (s Selection) OnlyClasses() bool { return s.Prefixes == nil && s.Consumers == nil }

// Group is a named part of the requests. Groups may overlap.
type Group struct {
	Name string
	Selection
}
