package cli

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// savedTables make row i of n. What they must give follows from that: a ring of n
// nodes, or n requests for 3 objects.
var savedTables = []struct {
	command, header string
	row             func(i, n int) string
	want            string // beside the counts
}{
	{"topo", "", func(i, n int) string { return fmt.Sprintf("%d %d", 10+i, 10+(i+1)%n) }, `"weight":[1,1]`},
	{"topo", "", func(i, n int) string { return fmt.Sprintf("r%d r%d %d.5", i, (i+1)%n, 2+i%2) }, `"weight":[2.5,3.5]`},
	{"topo", "", func(i, n int) string { return fmt.Sprintf("r%d r%d %dms 1Gbps", i, (i+1)%n, 2+i%2) }, `"delay_ms":[2,3]`},
	{"topo", "target link_delay_us source", func(i, n int) string { return fmt.Sprintf("r%d %d000 r%d", i, 2+i%2, (i+1)%n) }, `"delay_ms":[2,3]`},
	{"trace", "", func(i, _ int) string { return fmt.Sprintf("%d %d %d00", i, 7+i%3, 1+i%3) }, `"sized_requests":N`},
	{"trace", "", func(i, _ int) string { return fmt.Sprintf("%d.5 /v/%d %d00", i, i%3, 1+i%3) }, `"sized_requests":N`},
	{"trace", "", func(i, _ int) string { return fmt.Sprintf("%d 10%d %d 14000000%02d", 1+i%2, i%3, 6+i%5, i) }, `"clients":2`},
	{"trace", "", func(i, _ int) string { return fmt.Sprintf("%d k:%d 3 90 1%d get 0", i, i%3, i%2) }, `"clients":2`},
	{"trace", "", func(i, _ int) string {
		return fmt.Sprintf("16000000%02d.5 192.0.2.1 198.51.100.%d GETVIDEO v%d 203.0.113.1", i, i%2, i%3)
	}, `"clients":2`},
	{"trace", "timestamp cacheKey OpType objectSize", func(i, _ int) string { return fmt.Sprintf("17000000000%02d k%d 1 900", i, i%3) }, `"sized_requests":N`},
}

// savedAs writes rows as a program or a person might.
func savedAs(rows []string, separator, quote, title, end string, extra bool) string {
	var text strings.Builder
	text.WriteString(strings.ReplaceAll(title, "\n", end))
	for _, row := range rows {
		cells := strings.Fields(row)
		if extra {
			cells = append(cells, "x9")
		}
		text.WriteString(quote + strings.Join(cells, quote+separator+quote) + quote + end)
	}
	return text.String()
}

func TestOrdinaryWaysOfSavingChangeNothing(t *testing.T) {
	titles := []string{"", "Measurements\n", "Campus backbone\n", "Our own data\n\n", "Exported on 1 March 2024\nby the lab\n", "# one remark\n"}
	turn := 0
	for _, table := range savedTables {
		for _, separator := range []string{",", ";", "\t", " ", "|", ", "} {
			for _, title := range titles {
				for _, quote := range []string{"", `"`} {
					turn++
					n, end := []int{5, 12, 40, 7, 6}[turn%5], []string{"\n", "\r\n", "\r"}[turn/2%3]
					rows := slices.DeleteFunc([]string{table.header}, func(h string) bool { return h == "" })
					for i := range n {
						rows = append(rows, table.row(i, n))
					}
					// A third column of words would be a neighbour, or a bad weight.
					extra := turn%7 < 3 && len(strings.Fields(rows[0])) > 2
					text := savedAs(rows, separator, quote, title, end, extra)
					stdout, stderr, _ := inspect(t, text, table.command, "--json")
					counts := map[string]string{"topo": `"nodes":N,"links":N,"components":1`, "trace": `"requests":N,"objects":3`}[table.command]
					for _, want := range []string{counts, table.want} {
						if !strings.Contains(stdout, strings.ReplaceAll(want, "N", fmt.Sprint(n))) {
							t.Errorf("%.90q: want %s; got %.120s %.200s", text, want, stdout, stderr)
							break
						}
					}
					var account fileAccount
					if json.Unmarshal([]byte(stdout), &account) == nil && extra != strings.Contains(strings.Join(account.Ignored, ""), `("x9")`) {
						t.Errorf("%.90q: ignored %q", text, account.Ignored)
					}
				}
			}
		}
	}
}
