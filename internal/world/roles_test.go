package world

import (
	"fmt"
	"strings"
	"testing"

	"decider/internal/fault"
)

// The file's graph, with each node's id:
//
//	S(9) - a(0) - b(1) - c(2) - U(3)
//	               |
//	              V(4)
func init() {
	var text strings.Builder
	for _, n := range []string{"0 a router", "1 b router", "2 c router", "3 U receiver", "4 V receiver", "9 S source"} {
		f := strings.Fields(n)
		fmt.Fprintf(&text, `<node id=%q><property name="label">%s</property><stack name=%q/></node>`, f[0], f[1], f[2])
	}
	for _, ends := range []string{"90", "01", "12", "23", "14"} {
		fmt.Fprintf(&text, `<link><from>%c</from><to>%c</to><property name="delay">7</property></link>`, ends[0], ends[1])
	}
	const start = `<topology><property name="delay_unit">ms</property>`
	files["roles.xml"] = start + `<property name="icr_candidates">set([1, 2])</property>` + text.String() + "</topology>"
	files["stacks.xml"] = start + text.String() + "</topology>"
	files["by-id.csv"] = "time,node,object\n1,4,x\n2,3,x\n"
	files["routers.csv"] = "time,node,object\n1,a,x\n2,c,x\n"
	files["odd.csv"] = "source;target;rtt;bw\na;b;1500;10\nb;c;2500;20\n"
	files["odd.log"] = "ts~object~n\n5~a~2\n6~b~1\n"
}

func TestAFilesRolesStandWhereTheExperimentIsSilent(t *testing.T) {
	const unused = "the file's roles are not used"
	for _, c := range []struct{ text, want, warning string }{
		{"topology: {file: roles.xml}", "S > U V, caching b c", ""},
		{"topology: {file: stacks.xml}", "S > U V, caching a b c", ""},
		{"topology: {file: roles.xml}\ncache: {nodes: [a]}", "S > U V, caching a", ""},
		{"topology: {file: roles.xml}\ncache: {nodes: {among: candidates, degree: 3}}", "S > U V, caching b", ""},
		{"topology: {file: roles.xml, consumers: {among: receivers, ids: 4}}", "S > V, caching b c", ""},
		{"topology: {file: roles.xml, hosts: producers}", "S-server > U V, caching b c", ""},
		{"topology: {file: roles.xml}\nworkload: {trace: by-id.csv}", "S > U V, caching b c", ""},
		// These place applications themselves, and run as they would on a file without roles.
		{"topology: {file: roles.xml, producers: U}", "U > V S, caching a b c V S", unused},
		{"topology: {file: roles.xml, producers: {among: sources}, consumers: [a]}", "S > a, caching a b c U V", unused},
		{"topology: {file: roles.xml, producers: {ids: [0, 9]}, consumers: {degree: 1}}\ncache: {nodes: {degree: {min: 2}}}", "a S > U V, caching b c", ""},
		{"topology: {file: roles.xml, producers: {among: sources}}\nworkload: {trace: routers.csv}", "S > a c, caching a b c U V", unused},
		{"topology: {generator: tree, depth: 2, consumers: {degree: {max: 2}}}\ncache: {nodes: {degree: 3}}", "r0 > r3 r4 r5 r6, caching r1 r2", ""},
	} {
		w, warnings, err := Build(runOf(t, c.text))
		if err != nil {
			t.Errorf("%s: %v", c.text, err)
			continue
		}
		var caching []int32
		for v, capacity := range w.Capacity {
			if capacity > 0 {
				caching = append(caching, int32(v))
			}
		}
		got := fmt.Sprintf("%s > %s, caching %s", names(w, w.Producers...), names(w, w.Consumers...), names(w, caching...))
		if said := strings.Join(warnings, "\n"); got != c.want || !strings.Contains(said, c.warning) || c.warning == "" && said != "" {
			t.Errorf("%s: got %s with %q, want %s with %q", c.text, got, said, c.want, c.warning)
		}
	}
}

func TestATracesClientsMayBeTheIDsOfReceivers(t *testing.T) {
	w := mustBuild(t, runOf(t, "topology: {file: roles.xml}\nworkload: {trace: by-id.csv}"))
	if requests := requestsOf(t, w); names(w, requests[0].Node, requests[1].Node) != "V U" {
		t.Errorf("got %+v", requests)
	}
}

func TestRulesThatFitNoNodeSayWhy(t *testing.T) {
	for text, want := range map[string]string{
		"topology: {file: roles.xml, producers: {ids: [S]}}":           `no node has the id "S"`,
		"topology: {file: roles.xml, producers: {degree: 4}}":          "degrees are [1 2 3]",
		"topology: {file: stacks.xml, producers: {among: candidates}}": "has no candidates",
		"topology: {producers: {ids: 1}}":                              "only the nodes of a file have ids",
		"topology: {file: odd.csv, columns: {delay: lag}}":             `link column 3 "rtt": "1500"`,
		"topology: {file: odd.csv, delay_unit: Mbps}":                  "not a unit of delay",
	} {
		if _, _, err := Build(runOf(t, text)); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestOverrideReplacesOnlyWhatItNames(t *testing.T) {
	for text, want := range map[string]string{
		"topology: {file: roles.xml, link: {delay: 2ms}}":                      "7ms 7ms",
		"topology: {file: roles.xml, override: {delay: 2ms}}":                  "2ms 2ms",
		"topology: {file: roles.xml, override: {rate: 2Mbps}}":                 "7ms 7ms",
		"topology: {file: roles.xml, override: {delay: 2ms}, hosts: all}":      "2ms 1ms",
		"topology: {file: odd.csv, columns: {delay: rtt}, delay_unit: us}":     "1.5ms 2.5ms",
		"topology: {file: odd.csv, columns: {delay: 3}, override: {delay: 0}}": "0s 0s",
	} {
		links := mustBuild(t, runOf(t, text)).Graph.Links
		if got := fmt.Sprint(links[0].Delay, links[len(links)-1].Delay); got != want {
			t.Errorf("%s: the first and last links have %s, want %s", text, got, want)
		}
	}
}

func TestARunWarnsInOneLineUntilTheReadingIsConfirmed(t *testing.T) {
	for text, want := range map[string]string{
		"topology: {file: odd.csv}":                                                         `"bw" has no unit, and was read as Mbps; ignored link column 3 "rtt" ("1500"); decider topo`,
		"topology: {file: odd.csv, confirmed: false, rate_unit: Mbps}":                      "topology.confirmed: true",
		"topology: {file: odd.csv, confirmed: true}":                                        "",
		"topology: {file: odd.csv, columns: {delay: rtt}, delay_unit: us, rate_unit: Mbps}": "",
		"workload: {trace: odd.log, separator: '~'}":                                        `were read as seconds; ignored column 3 "n" ("2"); decider trace`,
		"workload: {trace: odd.log, separator: '~', confirmed: true}":                       "",
		"workload: {trace: odd.log, separator: '~', time_unit: s, columns: {repeat: n}}":    "",
	} {
		_, warnings, err := Build(runOf(t, text))
		if err != nil || len(warnings) != min(len(want), 1) || !strings.Contains(strings.Join(warnings, ""), want) {
			t.Errorf("%s: got %q, %v; want %s", text, warnings, err, want)
		}
	}
}
