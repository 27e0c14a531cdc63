package fifo

import (
	"testing"

	"decider/internal/model"
)

func TestKeepsOrderWhileGrowing(t *testing.T) {
	var q Queue[int]
	random, pushed, popped := model.Rand(1, "test", 0), 0, 0
	for range 5000 {
		if q.Len() == 0 || random.IntN(5) < 3 {
			q.Push(pushed)
			pushed++
		} else if got := q.Pop(); got != popped {
			t.Fatalf("popped %d, want %d", got, popped)
		} else {
			popped++
		}
	}
	if q.Len() != pushed-popped {
		t.Errorf("Len is %d, want %d", q.Len(), pushed-popped)
	}
}
