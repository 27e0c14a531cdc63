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
}

// Selection picks the requests that are for one of the prefixes, and by one of the
// consumers. A list that is empty leaves its side open.
type Selection struct {
	Prefixes  []string
	Consumers []string // names or globs
}

// Group is a named part of the requests. Groups may overlap.
type Group struct {
	Name string
	Selection
}
