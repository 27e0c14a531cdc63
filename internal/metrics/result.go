// Package metrics turns what happens in a run into its figures.
package metrics

// Result is all that a run measured after its warm-up.
type Result struct {
	Summary Summary     `json:"summary"`
	Series  []Sample    `json:"series"`
	Nodes   []NodeStats `json:"nodes"`
	Links   []LinkStats `json:"links"`
	// Delays holds the answered requests' delays, in milliseconds.
	Delays Distribution `json:"delays_ms,omitzero"`
	// GroupSeries has each group's own Series.
	GroupSeries map[string][]Sample `json:"group_series,omitempty"`
	// Course covers the warm-up too.
	Course []Stage `json:"course,omitempty"`
}

// Summary holds a run's totals and means. docs/metrics.md defines each. A pointer
// is nil where the run has no such value; for the other fields, see Lacks.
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

	Forwarded int64 `json:"forwarded,omitempty"`
	Held      int64 `json:"held,omitempty"`
	Discarded int64 `json:"discarded,omitempty"`
	Declined  int64 `json:"declined,omitempty"`

	ServerLoad        *float64 `json:"server_load,omitempty"`
	ProducerData      *int64   `json:"producer_data,omitempty"`
	ByteHitRatio      *float64 `json:"byte_hit_ratio,omitempty"`
	InterestHops      *float64 `json:"interest_hops,omitempty"`
	TotalInterestHops *int64   `json:"total_interest_hops,omitempty"`
	Stretch           *float64 `json:"stretch,omitempty"`
	DelayP50Ms        *float64 `json:"delay_p50_ms,omitempty"`
	DelayP95Ms        *float64 `json:"delay_p95_ms,omitempty"`
	DelayP99Ms        *float64 `json:"delay_p99_ms,omitempty"`
	CompletionMs      *float64 `json:"completion_ms,omitempty"`
	AgeMs             *float64 `json:"age_ms,omitempty"`
	Diversity         *float64 `json:"diversity,omitempty"`
	LinkLoadMean      *float64 `json:"link_load_mean_bps,omitempty"`
	LinkLoadPeak      *float64 `json:"link_load_peak_bps,omitempty"`
	OriginHits        *int64   `json:"origin_hits,omitempty"`
	FailedTransfers   *int64   `json:"failed_transfers,omitempty"`
	WarmupS           *float64 `json:"warmup_s,omitempty"`
	Ignored           int64    `json:"ignored,omitempty"`
	PITMean           *float64 `json:"pit_mean,omitempty"`
	PITPeak           *int64   `json:"pit_peak,omitempty"`
	PITDrops          *int64   `json:"pit_drops,omitempty"`

	// Traffic is keyed by "static", "video" and "live", where the run has them.
	Traffic    map[string]TrafficStats `json:"traffic,omitempty"`
	HitsByTier map[string]int64        `json:"hits_by_tier,omitempty"`
	Groups     map[string]GroupStats   `json:"groups,omitempty"`
	// Counters and Gauges are the strategy's own.
	Counters map[string]int64   `json:"counters,omitempty"`
	Gauges   map[string]float64 `json:"gauges,omitempty"`
}

// TrafficStats is the share of a Summary that belongs to one traffic type.
type TrafficStats struct {
	Requests      int64   `json:"requests"`
	Hits          int64   `json:"hits"`
	DelayMs       float64 `json:"delay_ms"`
	InterestsSent int64   `json:"interests_sent"`
	// Timeouts are, for a stream, the packets that were lost.
	Timeouts *int64 `json:"timeouts,omitempty"`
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

	Timeouts     *int64   `json:"timeouts,omitempty"`
	ServerLoad   *float64 `json:"server_load,omitempty"`
	InterestHops *float64 `json:"interest_hops,omitempty"`
	// Counters holds what was added since the sample before, and Gauges the values at Time.
	Counters map[string]int64   `json:"counters,omitempty"`
	Gauges   map[string]float64 `json:"gauges,omitempty"`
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
	// A producer has these: its part of the server load, and the Data that it made.
	ServerRequests *int64 `json:"server_requests,omitempty"`
	ProducerData   *int64 `json:"producer_data,omitempty"`
	// These are present where pending Interests have a limit.
	PITPeak  *int64 `json:"pit_peak,omitempty"`
	PITDrops *int64 `json:"pit_drops,omitempty"`
	// Contents names what the store held at the end, where the user asked for that.
	Contents []string `json:"contents,omitempty"`

	produced, pitPeak, pitDrops int64
}

// LinkStats counts the packets handed to a link, both ways together.
type LinkStats struct {
	A         int32 `json:"a"` // index in Result.Nodes
	B         int32 `json:"b"`
	Interests int64 `json:"interests"` // notices travel as Interests
	Data      int64 `json:"data"`
	Nacks     int64 `json:"nacks"`
	Bytes     int64 `json:"bytes"` // whole frames
	Drops     int64 `json:"drops"`
	// Load is what got past the queues over the measured time, in bit/s.
	Load *float64 `json:"load_bps,omitempty"`
}
