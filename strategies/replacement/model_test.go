package replacement_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// model is each policy written the slow and obvious way. Lists run from old to new.
type model struct {
	policy   string
	capacity int64
	sizes    []int64
	lists    [3][]int
	uses     map[int]int
	hand     int
	ghosts   []ghost
	worth    map[int]float64
	floor    float64
}

type ghost struct {
	object int
	spent  bool // it has brought its object back, and only takes room
}

func replay(policy string, capacity int64, sizes []int64, requests []int) (evicted []string, hits int) {
	m := &model{policy: policy, capacity: capacity, sizes: sizes, uses: map[int]int{}, worth: map[int]float64{}}
	for _, o := range requests {
		if m.listOf(o) >= 0 {
			hits++
			m.use(o)
			continue
		}
		if sizes[o] > capacity {
			continue
		}
		for m.bytes(slices.Concat(m.lists[:]...))+sizes[o] > capacity {
			victim := m.victim()
			m.remove(victim)
			evicted = append(evicted, fmt.Sprint("a evict ", victim))
		}
		list := 0
		if i := slices.Index(m.ghosts, ghost{object: o}); i >= 0 {
			list, m.ghosts[i].spent = 1, true
		}
		m.lists[list], m.uses[o] = append(m.lists[list], o), 0
		m.worth[o] = m.floor + 1/float64(sizes[o])
	}
	return evicted, hits
}

func (m *model) bytes(objects []int) (sum int64) {
	for _, o := range objects {
		sum += m.sizes[o]
	}
	return sum
}

func (m *model) listOf(o int) int {
	return slices.IndexFunc(m.lists[:], func(list []int) bool { return slices.Contains(list, o) })
}

func (m *model) remove(o int) {
	list := &m.lists[m.listOf(o)]
	*list = slices.DeleteFunc(*list, func(other int) bool { return other == o })
}

func (m *model) move(o, to int) {
	m.remove(o)
	m.lists[to] = append(m.lists[to], o)
}

func (m *model) use(o int) {
	m.uses[o]++
	switch m.policy {
	case "lru", "lfu":
		m.move(o, 0)
	case "gdsf":
		m.move(o, 0)
		m.worth[o] = m.floor + float64(m.uses[o]+1)/float64(m.sizes[o])
	case "slru":
		limit := int64(math.Round(0.8 * float64(m.capacity)))
		m.move(o, 0)
		if m.sizes[o] <= limit {
			m.move(o, 1)
		}
		for m.bytes(m.lists[1]) > limit {
			m.move(m.lists[1][0], 0)
		}
	case "s3-fifo":
		m.uses[o] = min(m.uses[o], 3)
	case "lru-m":
		limit, to := int64(math.Round(0.2*float64(m.capacity))), m.listOf(o)
		if m.sizes[o] <= limit {
			to = min(to+1, 2)
		}
		m.move(o, to)
		for list := 2; list > 0; list-- {
			for m.bytes(m.lists[list]) > limit {
				m.move(m.lists[list][0], list-1)
			}
		}
	}
}

func (m *model) victim() int {
	all := slices.Concat(m.lists[:]...)
	switch m.policy {
	case "lfu":
		return slices.MinFunc(all, func(a, b int) int { return m.uses[a] - m.uses[b] })
	case "gdsf":
		victim := slices.MinFunc(all, func(a, b int) int { return cmp.Compare(m.worth[a], m.worth[b]) })
		m.floor = m.worth[victim]
		return victim
	case "clock":
		for m.uses[m.lists[0][0]] > 0 {
			m.uses[m.lists[0][0]] = 0
			m.move(m.lists[0][0], 0)
		}
		return m.lists[0][0]
	case "sieve":
		for ; m.uses[all[m.hand]] > 0; m.hand = (m.hand + 1) % len(all) {
			m.uses[all[m.hand]] = 0
		}
		victim := all[m.hand]
		if m.hand == len(all)-1 {
			m.hand = 0
		}
		return victim
	case "s3-fifo":
		return m.s3Victim()
	}
	return all[0]
}

func (m *model) s3Victim() int {
	small := m.capacity / 10
	for drain := m.bytes(m.lists[0]) >= small || len(m.lists[1]) == 0; drain && len(m.lists[0]) > 0; {
		o := m.lists[0][0]
		if m.uses[o] <= 1 {
			m.haunt(o, m.capacity-small)
			return o
		}
		m.uses[o] = 0
		m.move(o, 1)
	}
	for m.uses[m.lists[1][0]] > 0 {
		m.uses[m.lists[1][0]]--
		m.move(m.lists[1][0], 1)
	}
	return m.lists[1][0]
}

func (m *model) haunt(o int, room int64) {
	m.ghosts = append(m.ghosts, ghost{object: o})
	for i, g := range slices.Backward(m.ghosts) {
		room -= m.sizes[g.object]
		if room < 0 {
			m.ghosts = m.ghosts[i+1:]
			return
		}
	}
}
