package theory

import (
	"context"
	"fmt"
	"time"

	"decider/internal/input/units"
	"decider/internal/metrics"
	"decider/internal/model"
)

const (
	payload  = 1024
	lifetime = 10 * time.Second
	// idleTolerance is a microsecond, in milliseconds.
	idleTolerance = 0.001
	// queueTolerance is a share of the mean wait: over three standard errors at the
	// highest load and the quick size.
	queueTolerance = 0.05
)

// path is a chain of equal links without caches.
type path struct {
	links int
	rate  int64
	delay time.Duration
}

func (p path) topology() string {
	return fmt.Sprintf("topology: {generator: path, nodes: %d, consumers: r%d, link: {rate: %d, delay: %s, queue: 10000}}", p.links+1, p.links, p.rate, p.delay)
}

func frames() model.Frames { return model.FramesIn(&model.World{Payload: payload, Lifetime: lifetime}) }

// file makes requests for so many objects that hardly any two are merged.
func (p path) file(rate float64, requests int) string {
	return p.topology() + fmt.Sprintf(`
catalog: {objects: 200000, payload: %d}
workload: {zipf: 0, rate: %f, requests: %d}
interest: {lifetime: %s}
strategies: [none]`, payload, rate, requests, lifetime)
}

func (p path) sendingMs(bytes int) float64 { return 8e3 * float64(bytes) / float64(p.rate) }

// idleMs is the round trip: each link sends and carries an Interest and a Data packet.
func (p path) idleMs() float64 {
	sizes := frames()
	return float64(p.links) * (p.sendingMs(sizes.Interest+sizes.Data) + 2e3*p.delay.Seconds())
}

func idleChecks(ctx context.Context, o Options) ([]check, error) {
	var checks []check
	for _, p := range []path{{1, 1e9, time.Millisecond}, {4, 10e6, 5 * time.Millisecond}, {10, 1e6, 20 * time.Millisecond}} {
		ours, err := measure(ctx, o, p.file(0.01, 10), 1, func(s metrics.Summary) float64 { return s.DelayMs })
		if err != nil {
			return nil, err
		}
		setting := fmt.Sprintf("%d × %s, %s", p.links, units.FormatRate(p.rate), p.delay)
		checks = append(checks, compare("Idle path's delay (ms)", setting, p.idleMs(), ours, idleTolerance))
	}
	return checks, nil
}

// md1Wait is the Pollaczek-Khinchine mean wait for a constant service time.
func md1Wait(load, service float64) float64 { return load * service / (2 * (1 - load)) }

// queueChecks loads one link. Interests queue on their way out too, but constant
// servers in a row delay a packet as much as the slowest alone: the one sending Data.
func queueChecks(ctx context.Context, o Options) ([]check, error) {
	p := path{1, 10e6, time.Millisecond}
	service := p.sendingMs(frames().Data)
	seeds, requests := o.size()
	var checks []check
	for _, load := range []float64{0.3, 0.6, 0.8} {
		ours, err := measure(ctx, o, p.file(1e3*load/service, requests), seeds, func(s metrics.Summary) float64 { return s.DelayMs - p.idleMs() })
		if err != nil {
			return nil, err
		}
		wait := md1Wait(load, service)
		checks = append(checks, compare("Wait against M/D/1 (ms)", fmt.Sprintf("load %g", load), wait, ours, queueTolerance*wait))
	}
	return checks, nil
}
