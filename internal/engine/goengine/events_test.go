package goengine

import (
	"slices"
	"testing"
	"time"

	"decider/internal/model"
)

func TestAgendaIsFirstInFirstOutByTime(t *testing.T) {
	for seed := range uint64(30) {
		random := model.Rand(seed, "test", 0)
		var a agenda
		var want []event
		var now time.Duration
		for order := uint64(1); order < 3000 || len(want) > 0; order++ {
			if order < 3000 && (len(want) == 0 || random.IntN(10) < 6) {
				e := event{at: now + time.Duration(random.Int64N(1+int64(seed))), order: order}
				switch random.IntN(8) {
				case 0:
					a.addFar(e.at, e.order, 0, &packet{})
				case 1, 2:
					e.kind = wake
					a.addTimer(timer{at: e.at, order: e.order})
				default:
					a.add(e.at, e.order, 0, &packet{})
				}
				want = append(want, e)
				continue
			}
			first := 0
			for i := range want {
				if want[i].at < want[first].at {
					first = i
				}
			}
			got := a.takeNear()
			if got == nil {
				got = a.takeFar()
			}
			if got.kind == wake {
				a.timerTaken(got.order)
			}
			if *got != want[first] {
				t.Fatalf("seed %d: took %+v, want %+v", seed, got, want[first])
			}
			now, want = got.at, slices.Delete(want, first, first+1)
		}
	}
}
