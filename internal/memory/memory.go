// Package memory lets a list that grows with the user's input be refused before it has
// the system kill the process.
package memory

import (
	"math"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"unsafe"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// growing lets each of several runs see what the others have taken.
var growing sync.Mutex

// Limit is the least of the machine's memory, that of our container or Slurm task, and GOMEMLIMIT.
func Limit() uint64 {
	limit := uint64(debug.SetMemoryLimit(-1))
	for _, ask := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup} {
		if bytes, err := ask(); err == nil && bytes > 0 {
			limit = min(limit, bytes)
		}
	}
	return min(limit, math.MaxInt)
}

// Grow makes room for n more items. It reports false if the process would then take
// over three quarters of the Limit.
func Grow[T any](list []T, n int) ([]T, bool) {
	if len(list)+n <= cap(list) {
		return list, true
	}
	const unchecked = 1 << 20 // bytes
	items := (len(list) + n) * 3 / 2
	if bytes := uint64(items) * uint64(unsafe.Sizeof(*new(T))); bytes > unchecked {
		growing.Lock()
		defer growing.Unlock()
		if !fits(bytes) {
			debug.FreeOSMemory()
		}
		if !fits(bytes) {
			return list, false
		}
	}
	return append(make([]T, 0, items), list...), true
}

func fits(bytes uint64) bool {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return samples[0].Value.Uint64()-samples[1].Value.Uint64()+bytes <= Limit()/4*3
}
