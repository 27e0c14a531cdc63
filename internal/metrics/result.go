// Package metrics turns what happens in a run into its figures.
package metrics

// Result is all that a run measured after its warm-up.
type Result struct {
	Summary Summary     `json:"summary"`
	Series  []Sample    `json:"series"`
	Nodes   []NodeStats `json:"nodes"`
	Links   []LinkStats `json:"links"`
}

// Summary holds a run's totals and means. docs/metrics.md defines each.
type Summary struct {
	Requests int64   `json:"requests"`
	Hits     int64   `json:"hits"`
	Timeouts int64   `json:"timeouts"`
	HitRatio float64 `json:"hit_ratio"`
	Hops     float64 `json:"hops"`
	DelayMs  float64 `json:"delay_ms"`
	LinkCost float64 `json:"link_cost"`
	Digest   string  `json:"digest"`

	TotalHops       int64 `json:"total_hops"`
	LocalHits       int64 `json:"local_hits"`
	Aggregated      int64 `json:"aggregated"`
	Retransmissions int64 `json:"retransmissions"`
	Admissions      int64 `json:"admissions"`
	Evictions       int64 `json:"evictions"`

	InterestsSent   int64   `json:"interests_sent"`
	InterestPackets int64   `json:"interest_packets"`
	DataPackets     int64   `json:"data_packets"`
	NackPackets     int64   `json:"nack_packets"`
	Notices         int64   `json:"notices"`
	Drops           int64   `json:"drops"`
	ControlCost     float64 `json:"control_cost"`  // bit-hops
	TransferCost    float64 `json:"transfer_cost"` // bit-hops
	SignallingShare float64 `json:"signalling_share"`

	Pushes         int64 `json:"pushes"`
	PushesUsed     int64 `json:"pushes_used"`
	Prefetches     int64 `json:"prefetches"`
	PrefetchesUsed int64 `json:"prefetches_used"`
	Steered        int64 `json:"steered"`
	SteeredHits    int64 `json:"steered_hits"`
	Fallbacks      int64 `json:"fallbacks"`
	StreamPushes   int64 `json:"stream_pushes"`
	RoundTrips     int64 `json:"round_trips"`

	// Traffic is keyed by "static", "video" and "live", where the run has them.
	Traffic    map[string]TrafficStats `json:"traffic,omitempty"`
	HitsByTier map[string]int64        `json:"hits_by_tier,omitempty"`
	// Counters are the strategy's own.
	Counters map[string]int64 `json:"counters,omitempty"`
}

// TrafficStats is the share of a Summary that belongs to one traffic type.
type TrafficStats struct {
	Requests      int64   `json:"requests"`
	Hits          int64   `json:"hits"`
	DelayMs       float64 `json:"delay_ms"`
	InterestsSent int64   `json:"interests_sent"`
}

// Sample covers the requests made in the interval that ends at Time. Intervals
// without requests are left out.
type Sample struct {
	Time     float64 `json:"time_s"`
	Requests int64   `json:"requests"`
	HitRatio float64 `json:"hit_ratio"`
	Hops     float64 `json:"hops"`
	DelayMs  float64 `json:"delay_ms"`
	LinkCost float64 `json:"link_cost"`
	// TrafficDelayMs is present where the run mixes traffic types.
	TrafficDelayMs map[string]float64 `json:"traffic_delay_ms,omitempty"`
}

// NodeStats describes one node and counts what its store did.
type NodeStats struct {
	Name       string      `json:"name"`
	Role       string      `json:"role"` // "producer", "consumer" or "router"
	Tier       string      `json:"tier,omitempty"`
	Position   *[2]float64 `json:"position,omitempty"`
	Capacity   int64       `json:"capacity"`
	Hits       int64       `json:"hits"`
	Misses     int64       `json:"misses"`
	Admissions int64       `json:"admissions"`
	Evictions  int64       `json:"evictions"`
}

// LinkStats counts the packets handed to a link, both ways together.
type LinkStats struct {
	A         int32 `json:"a"` // index in Result.Nodes
	B         int32 `json:"b"`
	Interests int64 `json:"interests"` // notices travel as Interests
	Data      int64 `json:"data"`
	Nacks     int64 `json:"nacks"`
	Bytes     int64 `json:"bytes"` // on the wire
	Drops     int64 `json:"drops"`
}
