package decisions

import (
	"errors"
	"math"

	"decider/internal/metrics"
)

// Ender hears that the run is over, while the stores still stand. It is the place
// to set gauges and to write files. An error fails the run.
type Ender interface {
	OnEnd(net *Network) error
}

// Seed returns the run's seed. For random numbers, use [Node.Rand].
func (net *Network) Seed() uint64 { return net.core.run.World.Seed }

// Folder returns a folder for files of this run alone, which is kept with its results.
func (net *Network) Folder() (string, error) {
	if net.core.run.Setup.Folder == nil {
		return "", errors.New("this run keeps no results, so it has no folder")
	}
	return net.core.run.Setup.Folder()
}

// Signal charges the strategy for control messages that take no simulated time,
// such as those to a central controller.
func (net *Network) Signal(bytes int) { net.core.run.Record.Signalled(int64(bytes)) }

// Counter is a count of the strategy's own, reported with the results.
type Counter struct {
	core  *core
	count *metrics.Counter
}

// Add raises the count. The zero Counter counts nothing.
func (c *Counter) Add(n int) {
	if c.count != nil {
		c.count.Add(c.core.run.Now, int64(n))
	}
}

// Counter returns the counter of that name, creating it on first use.
func (net *Network) Counter(name string) *Counter {
	return &Counter{net.core, net.core.run.Record.Counter(name)}
}

// Gauge is a real value of the strategy's own, such as a threshold. The results have
// its last value, and its value over time.
type Gauge struct {
	core  *core
	gauge *metrics.Gauge
}

// Set gives the gauge a value, which must be finite.
func (g *Gauge) Set(value float64) {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		violate("set a gauge to %v", value)
	}
	g.gauge.Set(g.core.run.Now, value)
}

// Gauge returns the gauge of that name, creating it on first use.
func (net *Network) Gauge(name string) *Gauge {
	return &Gauge{net.core, net.core.run.Record.Gauge(name)}
}
