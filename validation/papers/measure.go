package papers

import (
	"cmp"

	"gonum.org/v1/gonum/stat"

	"decider/internal/metrics"
)

// measure is a metric as the papers define it.
type measure struct {
	// label names it on an axis.
	label string
	of    func(*metrics.Result) float64
}

// accessLink is the link from a user to the router that makes the requests here. The
// papers count hops from the user.
const accessLink = 1

var measures = map[string]measure{
	"hit_ratio":        summary("Hit ratio", func(s *metrics.Summary) float64 { return s.HitRatio }),
	"stored_hit_ratio": summary("Hit ratio of video and small objects", storedHitRatio),
	"server_load":      summary("Server load", func(s *metrics.Summary) float64 { return *cmp.Or(s.ServerLoad, new(float64)) }),
	"evictions":        summary("Evictions a request", func(s *metrics.Summary) float64 { return share(s.Evictions, s.Requests) }),
	"hops":             summary("Hops", func(s *metrics.Summary) float64 { return s.Hops + accessLink }),
	"link_cost":        summary("Link cost", func(s *metrics.Summary) float64 { return s.LinkCost }),
	"delay":            summary("Delay (ms)", func(s *metrics.Summary) float64 { return s.DelayMs }),
	"live_delay":       delayOf("live"),
	"video_delay":      delayOf("video"),
	"static_delay":     delayOf("static"),
	"interests":        summary("Interests sent", func(s *metrics.Summary) float64 { return float64(s.InterestsSent) }),
	"admissions":       summary("Admissions", func(s *metrics.Summary) float64 { return float64(s.Admissions) }),
	"transfer_cost":    summary("Transfer cost (bit-hops)", func(s *metrics.Summary) float64 { return s.TransferCost }),
	"control_cost":     summary("Control cost (bit-hops)", func(s *metrics.Summary) float64 { return s.ControlCost }),
	"unevenness":       {"Unevenness of admissions", unevenness},

	"data":       summary("Data packets a request", func(s *metrics.Summary) float64 { return share(s.DataPackets, s.Requests) }),
	"unasked":    summary("Unasked copies a request", func(s *metrics.Summary) float64 { return share(s.Pushes+s.Prefetches, s.Requests) }),
	"signalling": summary("Signalling (%)", func(s *metrics.Summary) float64 { return 100 * s.SignallingShare }),
	"used": summary("Share of unasked copies used", func(s *metrics.Summary) float64 {
		return share(s.PushesUsed+s.PrefetchesUsed, s.Pushes+s.Prefetches)
	}),
}

func summary(label string, of func(*metrics.Summary) float64) measure {
	return measure{label: label, of: func(r *metrics.Result) float64 { return of(&r.Summary) }}
}

func delayOf(traffic string) measure {
	return summary("Delay of "+traffic+" traffic (ms)", func(s *metrics.Summary) float64 { return s.Traffic[traffic].DelayMs })
}

// storedHitRatio leaves out real-time packets, which most strategies never look up.
func storedHitRatio(s *metrics.Summary) float64 {
	live := s.Traffic["live"]
	return share(s.Hits-live.Hits, s.Requests-live.Requests)
}

func share(part, whole int64) float64 { return float64(part) / float64(max(whole, 1)) }

// unevenness is the coefficient of variation of the caches' admissions.
func unevenness(r *metrics.Result) float64 {
	var admissions []float64
	for _, n := range r.Nodes {
		if n.Capacity > 0 {
			admissions = append(admissions, float64(n.Admissions))
		}
	}
	mean, deviation := stat.PopMeanStdDev(admissions, nil)
	if mean == 0 {
		return 0
	}
	return deviation / mean
}
