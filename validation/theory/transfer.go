package theory

import (
	"context"
	"fmt"
	"time"

	"decider/internal/input/units"
	"decider/internal/metrics"
)

// transferMs is the time for an object of so many segments on an idle path. Each
// window's worth takes a round trip, or the time to send it if that is longer.
func (p path) transferMs(segments, window int) float64 {
	trip, each := p.idleMs(), p.sendingMs(frames().Data)
	rounds, rest := (segments-1)/window, (segments-1)%window
	return trip + float64(rounds)*max(trip, float64(window)*each) + float64(rest)*each
}

func transferChecks(ctx context.Context, o Options) ([]check, error) {
	const segments = 1000
	p := path{3, 10e6, 5 * time.Millisecond}
	var checks []check
	// The path holds about 39 segments, so the last window is limited by the links' rate.
	for _, window := range []int{1, 16, 64} {
		ours, err := measure(ctx, o, p.topology()+fmt.Sprintf(`
catalog: {objects: 1, size: %d, segment: %d}
workload: {requests: 1}
interest: {lifetime: %s, window: %d}
strategies: [none]`, segments*payload, payload, lifetime, window), 1, func(s metrics.Summary) float64 { return orZero(s.CompletionMs) })
		if err != nil {
			return nil, err
		}
		setting := fmt.Sprintf("%d segments, window %d, %d × %s", segments, window, p.links, units.FormatRate(p.rate))
		checks = append(checks, compare("Transfer's time (ms)", setting, p.transferMs(segments, window), ours, idleTolerance))
	}
	return checks, nil
}
