package cli

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestTopoShowsAndTakesAMapping(t *testing.T) {
	checkInspections(t, "nr,left,right,rtt,bw,delay,latency\n1,a,b,1500,10,3ms,4ms\n2,b,c,2500,20,3ms,4ms\n", []inspection{
		{args: "topo --columns from=left,to=3", stdout: `link column 4 "rtt" "1500" ignored link column 5 "bw" "10" rate, in Mbps link column 6 "delay" "3ms" ignored`},
		{args: "topo --json --columns from=2,to=3,delay=rtt,rate=none --delay-unit us", stdout: `"rate_bps":null,"delay_ms":[1.5,2.5]`},
		{args: "topo --json --columns from=left,to=right,weight=1,loss=none --rate-unit kbps", stdout: `"rate_bps":[10000,20000],"delay_ms":[4,4],"weight":[1,2]`},
		{args: "topo --columns from=2,to=3,delay=9", stderr: `link column 7 "latency": "4ms"`, code: exitBadInput},
		{args: "topo --columns dealy=4", stderr: `did you mean "delay"`, code: exitBadInput},
		{args: "topo --rate-unit ms", stderr: "not a unit of rate", code: exitBadInput},
	})
	checkInspections(t, "source,target\na,b\nb,c\n", []inspection{
		{args: "topo --json --columns from=2,to=1", stdout: `"nodes":3,"links":2`},
		{args: "topo --columns from=1,to=3", stderr: "in columns 1 and 3", code: exitBadInput},
	})
	checkInspections(t, "7:a b:c d\n9:c d:e f\n", []inspection{
		{args: "topo --links --separator : --columns from=2,to=3,delay=1", stdout: "a b c d - 7ms 1 - 0 c d e f - 9ms"},
	})
	checkInspections(t, "0:1:1:0\n1:0:1:0\n1:1:0:1\n0:0:1:0\n", []inspection{{args: "topo --separator :", stdout: "format matrix nodes 4"}})
	checkInspections(t, `{"links": [{"u": 1, "v": 2, "Lag (us)": 5}]}`, []inspection{
		{args: "topo --links --columns from=u,to=v,delay=lag_us", stdout: "1 2 - 5us"},
	})
}

// Each file has a value, 4711, in a place that no reader knows.
func TestNoFormatDropsAValueWithoutAWord(t *testing.T) {
	for command, files := range map[string][]string{
		"topo": {
			"a b 1 4711\nb c 1 5\n",
			"source,target,w\na,b,4711\n",
			"source,target\na,b\nb,c,4711\n",
			"source,target,cost,weight\na,b,4711,1\n",
			"a b rtt=4711\n",
			"a b {'rtt': 4711}\n",
			"router\na\nb\nlink\na b 1Mbps 1 1ms 9 0 4711\n",
			"router\na NA 1 2 0 4711\n",
			`<graphml><edge source="a" target="b"><data key="rtt">4711</data></edge></graphml>`,
			`<graphml><edge source="a" target="b" rtt="4711"/></graphml>`,
			`<graphml><node id="a"><data key="cache">4711</data></node></graphml>`,
			`<graphml><graph><data key="delay">4711</data><node id="a"/></graph></graphml>`,
			"graph [ edge [ source a target b LinkSpeed 4711 ] ]",
			"graph [ edge [ source a target b length 4711 ] ]",
			"graph { a -- b [label=4711] }",
			"graph { edge [width=4711] a -- b }",
			`{"links": [{"source": 1, "target": 2, "value": 4711}]}`,
			`{"links": [[1, 2, 1, 4711]]}`,
			`{"links": [[1, 2]], "delay": 4711}`,
			`<topology><node id="a"><stack name="router"><property name="cache_size">4711</property></stack></node></topology>`,
			"<network><links><link><source>a</source><target>b</target><rtt>4711</rtt></link></links></network>",
			"[links]\na:b jitter=4711\n",
			"[nodes]\na: cpu=4711\n",
			"network N { connections: a.g <--> { ber = 4711; } <--> b.g; }",
			"network N { parameters: replicas = 4711; connections: a.g <--> b.g; }",
			"NODES 2\nlabel x y\na 0 0\nb 0 0\nEDGES 1\nlabel src dest weight bw delay\ne 0 1 1 1 1 4711\n",
		},
		"trace": {
			"time,object,count\n1,a,4711\n",
			"time,object,size,bytes\n1,a,5,4711\n",
			"1 7 100 4711\n2 7 100 1\n",
			strings.Repeat("1 7 100\n1 8 100\n", 600) + "2 7 100 4711\n",
			strings.Repeat(`{"object": "a"}`+"\n"+`{"object": "b"}`+"\n", 600) + `{"object": "a", "late": {"n": 4711}}`,
			"1::7::4::978300760::4711\n",
			"0,a,5,20,9,get,0,4711\n",
		},
	} {
		for _, content := range files {
			stdout, stderr, _ := inspect(t, content, command, "--json")
			var a fileAccount
			if json.Unmarshal([]byte(stdout), &a) != nil || !strings.Contains(strings.Join(a.Ignored, ""), "4711") || !strings.Contains(stderr, "4711") {
				t.Errorf("%.100q: ignored %q; %s", content, a.Ignored, stderr)
			}
		}
	}
}

func TestAFileThatSaysAllLeavesNothingToConfirm(t *testing.T) {
	checkInspections(t, "source,target,link_delay_ms,Rate (Mb/s),comment\na,b,1,2,new\n", []inspection{{args: "topo --json", stdout: `"ignored":[],"assumed":[]`}})
	checkInspections(t, "time_ms,user,url,size,user_agent\n1,u,a,2,curl\n", []inspection{
		{args: "trace --json", stdout: `"ignored":[],"assumed":[]`},
		{args: "trace", stdout: `column 1 "time_ms" "1" time, in 1ms column 2 "user" "u" node`},
	})
}
