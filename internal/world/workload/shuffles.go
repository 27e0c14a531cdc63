package workload

import (
	"slices"
	"time"

	"decider/internal/input/experiment"
	"decider/internal/model"
)

// shuffles gives a class a new ranking for each epoch, the time between two
// reshuffles. Each is drawn from the first ranking, and not from the one before it.
type shuffles struct {
	experiment.Reshuffle
	key    uint64
	others permutations // of the ranks below the top, which is empty for a whole reshuffle
}

func newShuffles(r experiment.Reshuffle, objects int, key uint64) *shuffles {
	return &shuffles{r, key, newPermutations(objects - r.Top)}
}

func (s *shuffles) epoch(at time.Duration) int {
	if s.Every > 0 {
		return int(at / s.Every)
	}
	passed, _ := slices.BinarySearch(s.At, at+1)
	return passed
}

// apply returns the first rank of the object that has this rank in the epoch.
func (s *shuffles) apply(epoch int, rank int32) int32 {
	key, top := model.Mix(s.key+uint64(epoch)), int32(s.Top)
	switch {
	case epoch == 0:
		return rank
	case top == 0:
		return s.others.apply(key, rank)
	case rank < top:
		return top + s.others.apply(key, rank)
	}
	if partner := s.others.invert(key, rank-top); partner < top {
		return partner
	}
	return rank
}

func (s *shuffles) invert(epoch int, first int32) int32 {
	if epoch == 0 || s.Top > 0 {
		return s.apply(epoch, first) // a change of places undoes itself
	}
	return s.others.invert(model.Mix(s.key+uint64(epoch)), first)
}

// overall averages the ranks' shares between two times in seconds, by first rank.
func (s *shuffles) overall(byRank []float64, start, seconds float64) []float64 {
	mean := make([]float64, len(byRank))
	for epoch, from := s.epoch(time.Duration(start*1e9)), start; from < seconds; epoch++ {
		to := seconds
		if s.Every > 0 {
			to = min(to, float64(epoch+1)*s.Every.Seconds())
		} else if epoch < len(s.At) {
			to = min(to, s.At[epoch].Seconds())
		}
		for rank, share := range byRank {
			mean[s.apply(epoch, int32(rank))] += share * (to - from) / (seconds - start)
		}
		from = to
	}
	return mean
}
