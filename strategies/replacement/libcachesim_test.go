package replacement_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

// The counts are those that libCacheSim's own tests pin on their trace.
func TestMissesAreLibCacheSims(t *testing.T) {
	const dir, recordSize = "../../../shared/data/libcachesim/", 24
	table, err := os.ReadFile(dir + "expected.tsv")
	if err != nil {
		t.Skip("libCacheSim's trace and counts are not in ../shared beside the checkout")
	}
	records, err := os.ReadFile(dir + "cloudPhysicsIO.oracleGeneral.bin")
	if err != nil {
		t.Fatal(err)
	}
	var sizes []int64
	var requests []int
	numbers := map[uint64]int{}
	for record := range slices.Chunk(records, recordSize) {
		id := binary.LittleEndian.Uint64(record[4:])
		if _, known := numbers[id]; !known {
			numbers[id], sizes = len(sizes), append(sizes, int64(binary.LittleEndian.Uint32(record[12:])))
		}
		requests = append(requests, numbers[id])
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		var policy string
		var mebibytes int64
		var want, tolerance float64
		if _, err := fmt.Sscan(line, &policy, &mebibytes, &want, &tolerance); err != nil {
			t.Fatal(err)
		}
		t.Run(fmt.Sprint(policy, "/", mebibytes), func(t *testing.T) {
			got := float64(len(requests)) - evictions(t, policy, mebibytes<<20, sizes, requests).Metric("hits")
			t.Logf("%.0f misses against %.0f (%+.2f%%)", got, want, 100*(got/want-1))
			if math.Abs(got-want) > tolerance*want {
				t.Errorf("that is outside the tolerance of %g", tolerance)
			}
		})
	}
}
