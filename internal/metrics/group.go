package metrics

// GroupStats holds the request metrics of one of measure.groups, under a Summary's names.
type GroupStats struct {
	Requests int64    `json:"requests"`
	Hits     int64    `json:"hits"`
	Timeouts int64    `json:"timeouts"`
	HitRatio *float64 `json:"hit_ratio,omitempty"`
	Hops     *float64 `json:"hops,omitempty"`
	DelayMs  *float64 `json:"delay_ms,omitempty"`
	LinkCost *float64 `json:"link_cost,omitempty"`

	TotalHops         int64 `json:"total_hops"`
	TotalInterestHops int64 `json:"total_interest_hops"`
	LocalHits         int64 `json:"local_hits"`
	OriginHits        int64 `json:"origin_hits"`
	Aggregated        int64 `json:"aggregated"`
	Retransmissions   int64 `json:"retransmissions"`

	ServerLoad      *float64 `json:"server_load,omitempty"`
	ByteHitRatio    *float64 `json:"byte_hit_ratio,omitempty"`
	InterestHops    *float64 `json:"interest_hops,omitempty"`
	Stretch         *float64 `json:"stretch,omitempty"`
	DelayP50Ms      *float64 `json:"delay_p50_ms,omitempty"`
	DelayP95Ms      *float64 `json:"delay_p95_ms,omitempty"`
	DelayP99Ms      *float64 `json:"delay_p99_ms,omitempty"`
	CompletionMs    *float64 `json:"completion_ms,omitempty"`
	FailedTransfers *int64   `json:"failed_transfers,omitempty"`
	AgeMs           *float64 `json:"age_ms,omitempty"`
}

// Summary returns the group's metrics as a run's, with nothing of traffic or stores.
func (g GroupStats) Summary() (s Summary) {
	g.fill(&s)
	return s
}

func (g GroupStats) fill(s *Summary) {
	s.Requests, s.Hits, s.Timeouts = g.Requests, g.Hits, g.Timeouts
	s.HitRatio, s.Hops, s.DelayMs, s.LinkCost = valueOf(g.HitRatio), valueOf(g.Hops), valueOf(g.DelayMs), valueOf(g.LinkCost)
	s.TotalHops, s.TotalInterestHops = g.TotalHops, &g.TotalInterestHops
	s.LocalHits, s.OriginHits, s.Aggregated, s.Retransmissions = g.LocalHits, &g.OriginHits, g.Aggregated, g.Retransmissions
	s.ServerLoad, s.ByteHitRatio, s.InterestHops, s.Stretch = g.ServerLoad, g.ByteHitRatio, g.InterestHops, g.Stretch
	s.DelayP50Ms, s.DelayP95Ms, s.DelayP99Ms = g.DelayP50Ms, g.DelayP95Ms, g.DelayP99Ms
	s.CompletionMs, s.FailedTransfers, s.AgeMs = g.CompletionMs, g.FailedTransfers, g.AgeMs
}
