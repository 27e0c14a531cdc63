package metrics

import "encoding/json"

// A mean over no requests is 0 in the Go types, and must not be shown as that. Each
// type's Lacks names such fields, and its JSON leaves them out.

// Answered returns the number of requests that got their Data.
func (s Summary) Answered() int64 { return s.Requests - s.Timeouts }

// Answered returns the number of requests that got their Data.
func (t TrafficStats) Answered() int64 { return t.Requests - valueOf(t.Timeouts) }

// Answered returns the number of requests that got their Data.
func (s Sample) Answered() int64 { return s.Requests - valueOf(s.Timeouts) }

// Lacks reports whether the field with this JSON name was not measured, though it is no pointer.
func (s Summary) Lacks(field string) bool { return lacks(field, s.Requests, s.Answered()) }

// Lacks is as a Summary's.
func (t TrafficStats) Lacks(field string) bool { return lacks(field, t.Requests, t.Answered()) }

// Lacks is as a Summary's.
func (s Sample) Lacks(field string) bool { return lacks(field, s.Requests, s.Answered()) }

func lacks(field string, requests, answered int64) bool {
	switch field {
	case "hit_ratio":
		return requests == 0
	case "hops", "delay_ms", "link_cost", "signalling_share":
		return answered == 0
	}
	return false
}

// Shown is a Summary as JSON has it. Summary itself has no MarshalJSON, which would
// take over every struct that embeds it. The counts are here only to stay in front.
type Shown struct {
	Requests int64    `json:"requests"`
	Hits     int64    `json:"hits"`
	Timeouts int64    `json:"timeouts"`
	HitRatio *float64 `json:"hit_ratio,omitempty"`
	Hops     *float64 `json:"hops,omitempty"`
	DelayMs  *float64 `json:"delay_ms,omitempty"`
	LinkCost *float64 `json:"link_cost,omitempty"`
	Summary
	SignallingShare *float64 `json:"signalling_share,omitempty"`
}

// Shown returns the summary without what was not measured.
func (s Summary) Shown() Shown {
	return Shown{
		Requests: s.Requests, Hits: s.Hits, Timeouts: s.Timeouts,
		HitRatio: unless(s.Lacks("hit_ratio"), s.HitRatio), Hops: unless(s.Lacks("hops"), s.Hops),
		DelayMs: unless(s.Lacks("delay_ms"), s.DelayMs), LinkCost: unless(s.Lacks("link_cost"), s.LinkCost),
		Summary: s, SignallingShare: unless(s.Lacks("signalling_share"), s.SignallingShare),
	}
}

// MarshalJSON leaves out what was not measured.
func (r Result) MarshalJSON() ([]byte, error) {
	type plain Result
	return json.Marshal(struct {
		Summary Shown `json:"summary"`
		plain
	}{r.Summary.Shown(), plain(r)})
}

// MarshalJSON leaves out what was not measured.
func (t TrafficStats) MarshalJSON() ([]byte, error) {
	type plain TrafficStats
	return json.Marshal(struct {
		plain
		DelayMs *float64 `json:"delay_ms,omitempty"`
	}{plain(t), unless(t.Lacks("delay_ms"), t.DelayMs)})
}

// MarshalJSON leaves out what was not measured.
func (s Sample) MarshalJSON() ([]byte, error) {
	type plain Sample
	return json.Marshal(struct {
		plain
		Hops     *float64 `json:"hops,omitempty"`
		DelayMs  *float64 `json:"delay_ms,omitempty"`
		LinkCost *float64 `json:"link_cost,omitempty"`
	}{plain(s), unless(s.Lacks("hops"), s.Hops), unless(s.Lacks("delay_ms"), s.DelayMs), unless(s.Lacks("link_cost"), s.LinkCost)})
}

func unless(absent bool, value float64) *float64 {
	if absent {
		return nil
	}
	return &value
}

func valueOf[T any](p *T) (value T) {
	if p != nil {
		value = *p
	}
	return value
}
