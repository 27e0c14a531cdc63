package workload

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"sync"
	"time"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/input/textfile"
	"decider/internal/input/trace"
	"decider/internal/input/units"
	"decider/internal/model"
)

// Scan is what one pass over a trace found. It does not depend on the seed, and
// nothing changes it afterwards.
type Scan struct {
	// Clients lists the trace's clients in order of first appearance.
	Clients []string
	// Seconds is how long the requests last, or are expected to if they have no times.
	Seconds float64
	Notes   []string
	Account textfile.Account
	// Shifted says that the trace has times, which do not fit the Clock.
	Shifted bool

	delay            time.Duration // of the first request
	source           *trace.Source
	timed            bool
	requests         int64
	objects, clients map[string]int32
	sizes            []int64 // nil if the trace has none
	names            func() []string
}

// Clock is that of another file, by which the run starts at Zero. A trace that begins
// from then until Latest keeps to it, and any other starts with the run.
type Clock struct{ Zero, Latest time.Duration }

// ScanTrace reads as much of the workload's trace as a run will.
func ScanTrace(w experiment.Workload, clock Clock) (*Scan, error) {
	t := w.Trace
	o := trace.Options{Format: t.Format, Separator: t.Separator, Columns: t.Columns, TimeUnit: t.TimeUnit, TimeScale: t.TimeScale, DateOrder: t.DateOrder, Order: t.Order}
	var s *Scan
	source, err := trace.Survey(context.Background(), t.File, o, func(r *trace.Reader) error {
		s = &Scan{timed: r.Timed(), objects: map[string]int32{}, clients: map[string]int32{}}
		err := s.read(r, w, clock)
		s.Notes, s.Account = r.Notes(), r.Account()
		return err
	})
	if err != nil {
		return nil, err
	}
	s.source, s.Notes, s.names = source, append(s.Notes, source.Notes...), sync.OnceValue(s.listNames)
	if !s.timed && t.TimeScale != 0 {
		s.Notes = append(s.Notes, "workload.time_scale is without effect, since the trace has no times; workload.rate sets their pace")
	}
	if s.timed && w.Trace.RateGiven {
		s.Notes = append(s.Notes, "workload.rate is without effect, since the trace has times; workload.time_scale changes their pace")
	}
	if !s.timed {
		w.Requests = s.requests
		s.Seconds = w.Seconds()
	}
	if s.Seconds > experiment.MaxDuration.Seconds() {
		return nil, fault.Inputf("%s: the requests last %.3g s, and the limit is %s; check workload.time_unit, or set workload.time_scale, or workload.rate for a trace without times",
			w.Trace.File, s.Seconds, units.FormatDuration(experiment.MaxDuration))
	}
	if years := s.Seconds / (365 * 24 * 60 * 60); s.timed && years > 1 {
		s.Notes = append(s.Notes, fmt.Sprintf("the trace lasts %.3g years, and a strategy's timers run through all of them; workload.time_scale shortens it", years))
	}
	s.fillSizes()
	return s, nil
}

// mostRequests bounds how many requests a run takes from the trace.
func (s *Scan) mostRequests(w experiment.Workload) float64 {
	most := math.Inf(1)
	if w.Requests > 0 {
		most = float64(w.Requests)
	}
	if !s.timed && w.Duration > 0 {
		// No seed's Poisson count will lie this far above the mean.
		mean := w.Rate * w.Duration.Seconds()
		most = min(most, mean+8*math.Sqrt(mean)+20)
	}
	return most
}

func (s *Scan) read(r *trace.Reader, w experiment.Workload, clock Clock) error {
	for most := s.mostRequests(w); float64(s.requests) < most; s.requests++ {
		e, err := r.Next()
		if s.requests == 0 && s.timed && err == nil {
			err = s.setClock(r.Start(), clock, w)
		}
		e.Time += s.delay
		if errors.Is(err, io.EOF) || err == nil && w.Duration > 0 && e.Time >= w.Duration {
			break
		} else if err != nil {
			return err
		}
		if err := s.add(e, w.Trace.OwnSizes); err != nil {
			return textfile.At(w.Trace.File, r.Line(), err)
		}
	}
	return nil
}

func (s *Scan) setClock(start time.Duration, clock Clock, w experiment.Workload) error {
	scaled := math.Round(float64(start) * cmp.Or(w.Trace.TimeScale, 1))
	s.Shifted = scaled < float64(clock.Zero) || scaled > float64(clock.Latest)
	if !s.Shifted {
		s.delay = time.Duration(scaled) - clock.Zero
	}
	if w.Duration > 0 && s.delay >= w.Duration {
		return fault.Inputf("%s: the first request is at %s, when workload.duration is over", w.Trace.File, units.FormatDuration(s.delay))
	}
	return nil
}

func (s *Scan) add(e trace.Entry, ownSizes bool) error {
	s.Seconds = e.Time.Seconds()
	object, known := s.objects[string(e.Object)]
	if !known {
		object = int32(len(s.objects))
		s.objects[string(e.Object)], s.sizes = object, append(s.sizes, 0)
	}
	if ownSizes && s.sizes[object] == 0 {
		s.sizes[object] = e.Size
	}
	if _, known := s.clients[string(e.Client)]; !known && len(e.Client) > 0 {
		name := string(e.Client)
		s.clients[name], s.Clients = int32(len(s.Clients)), append(s.Clients, name)
	}
	switch {
	case s.sizes[object] > experiment.MaxObjectSize:
		return fmt.Errorf("an object of %s is above the limit, %s; check workload.columns.size, or set catalog.size",
			units.FormatSize(e.Size), units.FormatSize(experiment.MaxObjectSize))
	case max(len(s.objects), len(s.clients)) > experiment.MaxObjects:
		return fmt.Errorf("more than %d objects or clients; cut the trace with workload.requests", experiment.MaxObjects)
	}
	return nil
}

// fillSizes gives the median to objects that never had a size, as after a 404.
// The mean would follow the few very large objects of a web log.
func (s *Scan) fillSizes() {
	known := slices.DeleteFunc(slices.Clone(s.sizes), func(size int64) bool { return size <= 0 })
	if len(known) == 0 {
		s.sizes = nil
	}
	if len(known) == 0 || len(known) == len(s.sizes) {
		return
	}
	slices.Sort(known)
	median := known[len(known)/2]
	for i, size := range s.sizes {
		if size <= 0 {
			s.sizes[i] = median
		}
	}
	s.Notes = append(s.Notes, fmt.Sprintf("%s without a size got the median, %s",
		textfile.Count(len(s.sizes)-len(known), "object"), units.FormatSize(median)))
}

// listNames is put off until a strategy asks for a name, which few do.
func (s *Scan) listNames() []string {
	names := make([]string, len(s.objects))
	for name, object := range s.objects {
		names[object] = name
	}
	return names
}

// Catalog numbers the objects in order of first appearance, and draws their
// producers, and their sizes if the trace gives none.
func (s *Scan) Catalog(t *experiment.Trace, producers []int32, seed uint64) model.Catalog {
	catalog := model.Catalog{Origins: dealOrigins(len(s.objects), producers, model.Rand(seed, "origins", 0)), Size: t.Size.Min}
	catalog.Name = func(object int32) string { return s.names()[object] }
	if s.sizes != nil {
		setSizes(&catalog, s.sizes)
	} else if t.Size.Min != t.Size.Max {
		setSizes(&catalog, appendSizes(nil, len(s.objects), t.Size, model.Rand(seed, "sizes", 0)))
	}
	return catalog
}
