package theory

import (
	"context"
	"fmt"
	"time"

	"decider/internal/metrics"
)

const (
	ttlObjects = 1000
	// ageTolerance is a share of the mean age: over three standard errors at the quick size.
	ageTolerance = 0.02
)

// ttl gives the hit ratio and the Data's mean age at a cache that never evicts (Jung,
// Berger, Balakrishnan 2003). For each object, a miss starts a cycle of one round trip
// and one period. Requests in the trip wait for its Data, and those in the period hit.
// Times are in seconds.
func ttl(shares []float64, rate, period, trip float64) (hitRatio, age float64) {
	for _, p := range shares {
		hitRatio += p * (p * rate * period) / (1 + p*rate*(period+trip))
	}
	return hitRatio, trip/2 + hitRatio*period/2
}

func ttlChecks(ctx context.Context, o Options) ([]check, error) {
	p := path{1, 1e9, time.Millisecond}
	seeds, requests := o.size()
	var checks []check
	for _, period := range []time.Duration{time.Second, 10 * time.Second} {
		ours, err := measureEach(ctx, o, p.topology()+fmt.Sprintf(`
catalog: {objects: %d, freshness: %s}
workload: {zipf: 0.8, rate: %d, warmup: %ds, duration: %ds}
cache: {size: 100%%}
strategies: [lce]`, ttlObjects, period, cheRate, cheWarmupSeconds, cheWarmupSeconds+requests/cheRate), seeds,
			func(s metrics.Summary) float64 { return s.HitRatio }, func(s metrics.Summary) float64 { return orZero(s.AgeMs) })
		if err != nil {
			return nil, err
		}
		hitRatio, age := ttl(zipfShares(ttlObjects, 0.8, 0), cheRate, period.Seconds(), p.idleMs()/1e3)
		setting := fmt.Sprintf("fresh for %s, Zipf 0.8", period)
		checks = append(checks,
			compare("TTL cache's hit ratio", setting, hitRatio, ours[0], cheTolerance),
			compare("TTL cache's age of Data (ms)", setting, 1e3*age, ours[1], ageTolerance*1e3*age))
	}
	return checks, nil
}
