package bound

import "math"

// Che returns the hit ratio and the T of one LRU cache for objects of one size.
func Che(popularity []float64, capacity int) (hitRatio, t float64) {
	objects := make([]object, len(popularity))
	for i, p := range popularity {
		objects[i] = object{size: 1, popularity: p}
	}
	return che(objects, float64(capacity))
}

// che is the hit ratio of one LRU cache (Che, Tung, Wang 2002). An object is cached if it
// was asked for among the last T requests, and T is such that the cache is just full.
func che(objects []object, room float64) (hitRatio, t float64) {
	var bytes float64
	for _, o := range objects {
		bytes, hitRatio = bytes+o.size, hitRatio+o.popularity
	}
	if bytes <= room {
		return min(hitRatio, 1), math.Inf(1)
	}
	// The bytes cached are concave in T, so Newton's steps rise to it from below.
	const precision, maxSteps = 1e-9, 1000
	for range maxSteps {
		var cached, slope float64
		hitRatio = 0
		for _, o := range objects {
			present := -math.Expm1(-o.popularity * t)
			cached += o.size * present
			slope += o.size * o.popularity * (1 - present)
			hitRatio += o.popularity * present
		}
		t += (room - cached) / slope
		if room-cached <= precision*room || math.IsInf(t, 1) {
			break
		}
	}
	return hitRatio, t
}
