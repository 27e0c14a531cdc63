package experiment

// Strategy is one entry of an experiment's strategies, resolved.
type Strategy struct {
	Name string `json:"name"`
	// Label tells it from the experiment's other entries in tables and plots. It
	// is the same at every sweep point.
	Label string `json:"label"`
	// Eviction is the replacement policy: the entry's own, or cache.eviction.
	Eviction string `json:"eviction"`
	// Params holds every parameter, defaults included.
	Params map[string]any `json:"params,omitempty"`
}

// Run is one strategy, at one sweep point, with one seed, on one engine. It
// survives a round trip through JSON, and is all that is needed to repeat it.
type Run struct {
	Engine   string   `json:"engine"`
	Strategy Strategy `json:"strategy"`
	Seed     uint64   `json:"seed"`
	// Swept holds the swept keys' values at this point, as the user wrote them.
	Swept map[string]any `json:"swept"`
	// Settings holds every key of the experiment file but engine, seeds,
	// strategies and sweep, nested as in the file, with defaults filled in and
	// paths absolute.
	Settings map[string]any `json:"settings"`
}
