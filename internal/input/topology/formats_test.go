package topology

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"decider/internal/fault"
	"decider/internal/input/units"
	"decider/internal/model"
)

var defaults = model.Link{Rate: 7000, Delay: 7 * time.Second, Queue: 7}

func parse(name, text string) (*File, error) {
	return read(strings.NewReader(text), name, Options{Link: defaults})
}

// describe writes each link with what differs from the defaults.
func describe(g *model.Graph) string {
	var links []string
	for _, l := range g.Links {
		text := g.Nodes[l.A].Name + "-" + g.Nodes[l.B].Name
		for _, p := range []struct {
			given bool
			text  string
		}{
			{l.Rate != defaults.Rate, units.FormatRate(l.Rate)}, {l.Delay != defaults.Delay, units.FormatDuration(l.Delay)},
			{l.Weight != 1, fmt.Sprint("w", l.Weight)}, {l.Queue != defaults.Queue, fmt.Sprint("q", l.Queue)},
			{l.Loss != 0, fmt.Sprintf("loss%.3g", l.Loss)},
		} {
			if p.given {
				text += " " + p.text
			}
		}
		links = append(links, text)
	}
	return strings.Join(links, "; ")
}

const graphMLKeys = `<?xml version="1.0" encoding="UTF-16"?><graphml>
<key id="l" attr.name="label" for="node"/><key id="y" attr.name="Latitude"/><key id="x" attr.name="Longitude"/>
<key id="r" attr.name="LinkSpeedRaw" for="edge"><default>1e6</default></key><key id="d" attr.name="delay"/>`

// samples also seed the fuzz targets.
var samples = []struct{ name, format, text, links, note string }{
	{"annotated", "ndnsim", "# net\nrouter\na NA 1 2\nb\nc\nlink\na b 1Mbps 3 10ms 20\nb a 9Mbps 1 99ms 9\nb c 1KBps 1\nc d 2Kib/s 1 0.5\n",
		"a-b 1Mbps 10ms w3 q20; b-c 8kbps 10ms q20; c-d 2.048kbps 500ms q20", "1 node added because a link names it, though it is not declared (line 10)"},
	{"classes", "ndnsim", "ROUTER\na\nb\nc\nLink\na b 1,5 Mbps 0 2 ms ns3::DropTailQueue<Packet>,MaxSize=30p ns3::RateErrorModel,ErrorUnit=ERROR_UNIT_PACKET,ErrorRate=0.1\n" +
		"b c 9600 1 1ms ns3::RedQueue,MaxBytes=11000 ns3::RateErrorModel,ErrorRate=0.001\n",
		"a-b 1.5Mbps 2ms q30 loss0.1; b-c 9.6kbps 1ms q10 loss0.667", `"rate" has no unit, and was read as bps`},
	{"units in a commented header", "ndnsim", "router\na\nb\nlink\n# src dst bandwidth(Mbps) metric delay(ms) queue\na b 10 1 5 20\n", "a-b 10Mbps 5ms q20", "was read as ms"},
	// One degree along the equator is 111.19 km.
	{"zoo", "graphml", graphMLKeys + `<graph><edge source="0" target="1"/>
<node id="0"><data key="l">A &amp; B</data><data key="y">0</data><data key="x">10</data></node>
<node id="1"><data key="l">X</data><data key="y">0</data><data key="x">11</data></node><node id="2"><data key="l">X</data></node>
<edge source="1" target="2"><data key="r">1e10</data><data key="d">3</data></edge></graph></graphml>`,
		"A & B-1 1Mbps 556us; 1-2 10Gbps 3ms", "2 nodes that share a label are named by id"},
	{"label is an id", "gml", `graph [ node [ id 1 label 2 ] node [ id 2 ] edge [ source 1 target 2 ] ]`, "1-2", "all nodes are named by id"},
	{"units of the graph", "gml", "Creator \"x\"\ngraph\n[ capacity_unit \"Mbps\" delay_unit \"us\" note \"a 1,5 ]\" stats [ node [ id 9 ] ]\n# [\n" +
		`node [ id 5 label "&quot;a&quot;" graphics [ x 1 y 2 ] ] node [ id 7 label b ] edge [ source 5 target 7 capacity 1.125 delay 4 weight 2.5 ] ]`,
		`"a"-b 1.125Mbps 4us w2.5`, ""},
	{"map", "rocketfuel-cch", "AS 1\n1 @Rome,+Italy + bb\t(9) &1 -> <2> {-5} =a r0\n2 @? (1) -> <1> <2> =b r1\n-5 =c r1\n", "1-2", "1 router outside the ISP left out (line 4)"},
	{"latencies.intra", "rocketfuel-intra", "A,+B1 C,+D2 7\nC,+D2 A,+B1 7\n", "A,+B1-C,+D2 7ms", "1 reverse link merged"},
	{"weights.intra", "rocketfuel-intra", "A,+B1 C,+D2 7\nC,+D2 A,+B1 8\n", "A,+B1-C,+D2 w7", "with other values"},
	{"brite", "brite", "Topology: ( 3 Nodes, 1 Edges )\nModel (1)\nNodes: (3)\n4 1 1\n5 2 2\n6 3 3\nEdges: (2):\n0 4 5 9 1.5 10.0\n1 5 6 9 -1.0 0.5\n",
		"4-5 10Mbps 1.5ms; 5-6 500kbps", "the header says 3 nodes and 1 link, but the file has 3 and 2"},
	{"alt", "gtitm-alt", "GRAPH (#nodes #edges):\n3 4 geo\nVERTICES (index name):\n0 T:0 1 1\n1 S:1 2 2\n2 S:2 3 3\nEDGES (from):\n0 1 30 3\n1 2 12 0\n", "T:0-S:1 w3; S:1-S:2 w12", ""},
	{"inet", "inet", "My map\n3 2\n0 5 5\n1 6 6\n2 7 7\n0 1 40\n0 2 50\n", "0-1 w40; 0-2 w50", "skipped as a title (line 1)"},
	{"conf", "minindn", "[nodes]\na: _ cache=5\nb: \"_\"\n[switches]\ns: _\n[links]\na:b delay=2ms bw=8 loss=1 max_queue_size=9\nb : s delay = 1 ms\n",
		"a-b 8Mbps 2ms q9 loss0.01; b-s 1ms", "under [switches]"},
	{"like an Inet header", "edgelist", "3 4\n0 1\n1 3\n", "3-4; 0-1; 1-3", ""},
	{"comments", "edgelist", "% a\n# b\n\na\tb # c\nb  b\nb c 2,5\n", "a-b; b-c w2.5", "1 self-loop dropped (line 5)"},
	{"values", "edgelist", "a b 5ms 10 Mbps\nb c weight=2 loss=1%\nc d {'weight': 3.0, 'delay': '1ms'}\nd e {}\n", "a-b 10Mbps 5ms; b-c w2 loss0.01; c-d 1ms w3; d-e", "the default rate is used for 3 of 4"},
	{"spreadsheet", "edgelist", "Our backbone;;\n;;\nDelay (µs);TARGET;Source;Bandwidth (MB/s)\n1,125;New\u00a0York;\"Zu\u0308rich\";2\n;;\nn/a;Zürich;Bern;1.000\n",
		"Zürich-New York 16Mbps 1.125us; Bern-Zürich 8Gbps", "skipped as a title (line 1)"},
	{"titles as nodes", "edgelist", "src dst\ndst x\n", "src-dst; dst-x", ""},
	{"names that are no values", "edgelist", "EU NA 1ms\nNA None 2ms\n", "EU-NA 1ms; NA-None 2ms", ""},
	{"titles", "edgelist", "src dst\na b\n", "a-b", ""},
	{"title over numbers", "edgelist", "My network\n1 2\n2 3\n", "1-2; 2-3", "skipped as a title"},
	{"later values fill gaps", "edgelist", "a b 1ms\na b 2ms 1Gbps\n", "a-b 1Gbps 1ms", "1 parallel link with other values"},
	{"tuples", "edgelist", "[('a b', 'c', {'delay': '2ms'}),\n ('c', 'd', {}),\n ('d', 'e', {})]\n", "a b-c 2ms; c-d; d-e", "default delay"},
	{"pairs in JSON", "edgelist", "[\n[0, 1],\n[1, 2],\n[2, 3]\n]\n", "0-1; 1-2; 2-3", ""},
	{"arrows", "edgelist", "1 -> 2\n2->r-3\nr-3 -- 4;\n4 - 5\n", "1-2; 2-r-3; r-3-4; 4-5", ""},
	{"three weighted links", "edgelist", "0 1 5\n1 0 5\n1 2 0\n", "0-1 w5; 1-2", "reverse link"},
	{"values like nodes", "edgelist", "a b 1ms 1Gbps\nb c 1ms 1Gbps\n", "a-b 1Gbps 1ms; b-c 1Gbps 1ms", ""},
	{"a node called D", "edgelist", "D E 1\nD F 2\nE F 3\n", "D-E; D-F w2; E-F w3", ""},
	{"triangle", "matrix", "0 1 1\n1 0 1\n1 1 0\n", "0-1; 0-2; 1-2", ""},
	{"labelled", "matrix", ",a,b,c,d\na,0,2,,\nb,2,0,3,\nc,,3,0,inf\nd,4,,inf,0\n", "a-b w2; b-c w3; d-a w4", ""},
	{"columns in another order", "matrix", "```\nfrom,C,A,B\na,5,0,2\nb,0,2,0\nc,0,5,0\n```\n", "a-c w5; a-b w2", ""},
	{"an empty entry", "matrix", ",1,0,1\n1,0,1,0\n0,1,0,1\n1,0,1,0\n", "0-1; 0-3; 1-2; 2-3", ""},
	{"full-width digits", "matrix", "０ 1 0\n1 0 １\n0 1 0\n", "0-1; 1-2", ""},
	{"saved by a spreadsheet", "caida-as-rel", "\"1\";\"2\";\"-1\"\n\"2\";\"3\";\"0\"\n;;\n", "1-2; 2-3", "not valley-free"},
	{"ids as floats", "node-link", `{"nodes": [1, 2], "links": [[1.0, 2.0]]}`, "1-2", ""},
	{"numbered by pandas", "matrix", ",0,1,2,3\n0,0,1,0,0\n1,1,0,1,0\n2,0,1,0,1\n3,0,0,1,0\n", "0-1; 1-2; 2-3", ""},
	{"columns numbered", "matrix", "0,1,2,3\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n", "0-1; 1-2; 2-3", ""},
	{"columns named", "matrix", "Our net\nw x y z\n0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n", "w-x; x-y; y-z", ""},
	{"printed by numpy", "matrix", "4\n[[1. 1. 0. 0.]\n [1. 0. 1. 0.]\n [0. 1. 0. 1.]\n [0. 0. 1. 0.]]\n", "0-1; 1-2; 2-3", "1 self-loop"},
	{"delays.csv", "matrix", "0;1,5;0\n1,5;0;2\n0;2;0\n", "0-1 1.5ms; 1-2 2ms", "because of the file's name"},
	{"serial-2", "caida-as-rel", "# clique: 1 2\n1|2|0|bgp\n1|3|-1|mlp\n", "1-2; 1-3", "not valley-free"},
	{"both ways", "caida-as-rel", "1\t2\t-1\n2\t1\t1\n2\t3\t2\n", "1-2; 2-3", "not valley-free"},
	{"ark", "caida-as-links", "T\t1\t2\nM\t192.0.2.1\t7\t0\nD\t1\t2_3\t0\t1\nI\t2_3\t4\t1\t0\n", "1-2_3; 2_3-4", "1 indirect link"},
	{"native", "sndlib", "?SNDlib native format\nMETA (\n unit = MBITPERSEC\n)\nNODES (\n a ( 1 2 )\n b ( 3 4 )\n c ( 500 4 )\n)\n" +
		"LINKS (\n l ( a b ) 155.00 9 3 9 ( 40 1 )\n m (b c) 0.00 0 0 0 ( 40 1 )\n)\nDEMANDS (\n d ( a c ) 1 5 UNLIMITED\n)\nADMISSIBLE_PATHS (\n LINKS (\n p ( l m )\n )\n)\n",
		"a-b 155Mbps w3; b-c", "was read as Mbps"},
	{"demands are no links", "sndlib-xml", `<?xml version="1.0"?><!-- a > b --><network><networkStructure><nodes coordinatesType="geographical">
<node id="a"><coordinates><x>10</x><y>0</y></coordinates></node><node id="b"><coordinates><x>11</x><y>0</y></coordinates></node></nodes>
<links><link><source>a</source><target>b</target><additionalModules><addModule><capacity>9</capacity></addModule></additionalModules>
<preInstalledModule><capacity>40</capacity><cost>7</cost></preInstalledModule></link></links></networkStructure>
<demands><demand><source>a</source><target>c</target></demand></demands></network>`, "a-b 40Mbps 556us", "was read as Mbps"},
	{"fnss", "fnss", `<topology><property name="capacity_unit">Gbps</property><property name="buffer_unit">bytes</property>
<node id="a"><stack name="x"><property name="name">no</property></stack></node><node id="b"/>
<link><from>a</from><to>b</to><property name="capacity">2</property><property name="buffer">11000</property></link></topology>`, "a-b 2Gbps q10", "in bytes"},
	{"networkx", "node-link", `{"edges": [{"source": [0, 1], "target": 9007199254740993, "delay": 5}], "graph": {"delay_unit": "us"},
"nodes": [{"id": [0,1]}, {"id": 9007199254740993, "pos": [1, 2]}]}`, "[0,1]-9007199254740993 5us", ""},
	{"D3", "node-link", `{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0, "weight": 2}]}`, "b-a w2", "places in the list"},
	{"graphviz", "dot", "// ours\nstrict digraph \"our net\" {\nnode [label=\"\\N\"]; edge [delay=1ms]\n1 -> 2:p -> {3 \"Zürich\"} [weight=2]\n" +
		"subgraph s { edge [delay=\"2 ms\"] 3 -> 5 }\n5 -> 1; 2 -> 1; 1 [label=\"a\"]\n} // end", "a-2 1ms w2; 2-3 1ms w2; 2-Zürich 1ms w2; 3-5 2ms; 5-a 1ms", "a weight of 1"},
	{"Repetita", "repetita", "NODES 2\nlabel x y\n0_Bern 7 47\n1_Rome 12 42\n\nEDGES 2\nlabel src dest weight bw delay\ne0 0 1 3 10000 416\ne1 1 0 3 10000 416\n",
		"0_Bern-1_Rome 10Mbps 416us w3", `"delay" has no unit, and was read as us`},
	{"DEFO", "repetita", "NODES 2\nlabel x y\nA,+B1 0 0\nC,+D2 0 0\nEDGES 1\nlabel src dest weight bw delay\ne0 0 1 1 10 7\n", "A,+B1-C,+D2 10kbps 7ms", "read as ms"},
	{"trivial", "tgf", "# ours\n1 New York\n2\n3 c\n#\n1 2 a cable\n2 3 5\n", "New York-2; 2-c", `ignored link column 3 "label" ("5")`},
	{"a mark among links", "edgelist", "1 2\n2 3\n3 4\n4 1\n#\n1 3\n", "1-2; 2-3; 3-4; 4-1; 1-3", ""},
	{"header in a comment", "edgelist", "# our net\n# src dst delay (us) other\na b 5 1Gbps\nb c 6 1Gbps\n", "a-b 1Gbps 5us; b-c 1Gbps 6us", ""},
	{"prose in a comment", "edgelist", "# from A to B\na b 2 1ms\nb c 3 1ms\n", "a-b 1ms w2; b-c 1ms w3", "taken for the weight"},
	{"two words over values", "edgelist", "Our net\na b 1ms\nb c 1ms\nc a 1ms\n", "a-b 1ms; b-c 1ms; c-a 1ms", "skipped as a title"},
	{"two words over words", "edgelist", "Our net\na b\nb c\n", "Our-net; a-b; b-c", "no other line names its nodes"},
	{"many values", "edgelist", "1 2 3 4 5\n1 3 3 4 5\n", "1-2 w3; 1-3 w3", `ignored link column 4 ("4"), link column 5 ("5")`},
	{"values left out under a comment", "edgelist", "# 9 nodes, with delay\n# src dst cost delay\na b 3 5ms\nb c 6ms\n", "a-b 5ms w3; b-c 6ms", "a weight of 1"},
	{"a unit apart", "edgelist", "src dst delay (us) cost\na b 3 5\n", "a-b 3us w5", ""},
	{"ccnSim", "ned", "network tree extends base_network {\nparameters:\nn = 2^2 + 1; node[*].n = 9; node_repos = \"0\"; double d = 3;\n" +
		"types: channel C extends ned.DatarateChannel { datarate = 100Mbps; delay = default(d / 2 * 1ms); }\nconnections allowunconnected:\n" +
		"for i = 1..n-1, if i != 3 { node[(i-1)/2].face++ <--> C <--> node[i].face++; }\n" +
		"node[3].face++ <--> C { delay = n > 4 ? 2ms : 9ms; } <--> node[n % 4].face++; // why\nnode[0].face++ <--> node[4].face++ if false;\n}",
		"0-1 100Mbps 1.5ms; 0-2 100Mbps 1.5ms; 1-4 100Mbps 1.5ms; 3-1 100Mbps 2ms", "set topology.producers to [0]"},
	{"OMNeT++", "ned", "simple Host { gates: inout g[]; }\nnetwork Net\n{ submodules: hub: Host { @display(\"p=1,2\"); } h[2]: Host;\n" +
		"connections: for i=0..sizeof(h)-1 { hub.out++ --> Fibre --> h[i].in; hub.in++ <-- h[i].out; } }", "hub-h[0]; hub-h[1]", "type from another file"},
}

func TestFormats(t *testing.T) {
	for _, c := range samples {
		t.Run(c.name, func(t *testing.T) {
			f, err := parse(c.name, c.text)
			if err != nil {
				t.Fatal(err)
			}
			if got := describe(f.Graph); got != c.links || f.Format != c.format {
				t.Errorf("got  %s: %s\nwant %s: %s", f.Format, got, c.format, c.links)
			}
			if notes := strings.Join(append(f.Notes, f.Account.Doubts()...), "\n"); !strings.Contains(notes, c.note) || c.note == "" && f.Notes != nil {
				t.Errorf("notes are %q, want %q", notes, c.note)
			}
			checkPromises(t, f.Graph)
		})
	}
}

func TestCoordinatesAndCaches(t *testing.T) {
	f, err := parse("f", "router\na NA 1 2\nb\n")
	if err != nil || f.Graph.Nodes[0] != (model.Node{Name: "a", X: 2, Y: 1, Placed: true}) || f.Graph.Nodes[1].Placed {
		t.Errorf("annotated: got %+v, %v", f, err)
	}
	f, err = parse("f", "[nodes]\na: _ cache=5\nb: _\n[switches]\ns: _\n")
	if err != nil || fmt.Sprint(f.Caches) != "map[a:5 s:0]" {
		t.Errorf("Mini-NDN: got %+v, %v", f, err)
	}
}

func TestBadFilesNameTheLineAndTheCause(t *testing.T) {
	const link = "router\na\nb\nlink\na b "
	for _, c := range []struct{ text, want string }{
		{" \n", "f: the file is empty"},
		{"# only this\n", "f: the file has no nodes"},
		{link + "0Mbps 1", `f:5: rate: "0Mbps" is zero`},
		{link + "fast 1", `f:5: rate: "fast" is not a bit rate`},
		{link + "1Mbps NaN", `f:5: weight: "NaN" is not a number`},
		{link + "1Mbps -1", "f:5: weight:"},
		{link + "1Mbps 1 -1ms", "is negative"},
		{link + "1Mbps 1 2h", "limit of one hour"},
		{link + "1Mbps 1 1ms 2.5", "not a number of packets"},
		{link + "1Mbps 1 1ms 1 7", "between 0 and 1"},
		{link + "1,500Mbps 1", "decimals or thousands"},
		{"a b\nc\nd e\n", "f:2: a link needs two nodes"},
		{"source,target,delay\na,b,#DIV/0!\n", "f:2: delay:"},
		{"source,target\na,\"b\nc\"\n", "f:2: a quote is not closed"},
		{"source,delay,weight\na,1,2\n", "f:1: the header needs a column for each end"},
		{"a b\nc \x1bc\n", "no control characters"},
		{"a b\n" + strings.Repeat("x", 2<<20), "f:2: the line is longer"},
		{"*Vertices 2\n*Edges\n1 2\n", "Pajek"},
		{"<html></html>", "looks like a web page"},
		{"<?xml version='1.0'?><gexf/>", "looks like XML"},
		{"NODES (\n a\n)\nLINKS (\n l ( a b )\n", "f:5: the file ends inside LINKS"},
		{"LINKS (\n l a b\n)\n", "f:2: a link line is"},
		{"1|2|-1\n2|3|0\n3|x|0\n", "f:3: a line is: AS|AS"},
		{"0 1 0 0 0 1\n1 0 1 0 0 0\n", "6 columns, but 2 rows"},
		{"{\"nodes\": [],\n\"links\": [\n{\"source\": 1,}]}", "f:3: bad JSON"},
		{"{\"links\": [\n\n{\"source\": 1}]}", "f:3: the link needs a source and a target"},
		{`{"nodes": [{"id": 1}], "adjacency": [[]]}`, `has "nodes, adjacency"`},
		{"graph {\na -- b\nb -- ;\n}", "f:3: bad DOT"},
		{"graph { a -- b [delay=soon] }", "f: a -- b: delay:"},
		{"graph {" + strings.Repeat("{", 1e5), "nested deeper"},
		{",a,b,c\na,0,1,0\nb,1,0,1\nd,0,1,0\n", `f:4: no column is called "d"`},
		{"0,1,0\n1,0,1\n0,1,0\n1,0,1\n", "matrix that is not square"},
		{"// ours\n{\"links\": []}", "f:1: bad JSON"},
		{"graph { a } graph { b }", "several graphs"},
		{"network N {\nconnections:\nfor i=0..k { a[i].g <--> b.g; } }", `f:3: "k" has no value in this file`},
		{"network N {\nconnections: a.g <--> {delay = uniform(1ms, 2ms);} <--> b.g; }", "f:2: delay: uniform() is not worked out"},
		{"network N { n = n + 1; submodules: a[n]: A; }", "depends on itself"},
		{"network N {\nconnections: a.g <--> b.g;", "f:1: the bracket that opens here"},
		{"<graphml>\n<graph><node id='a'>", "f:2: bad XML"},
		{"<graphml>\n<edge source='a'/></graphml>", "f:2: the link needs a source and a target"},
		{`<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml><node id="&b;"/></graphml>`, "entity &b;"},
		{"<graphml>" + strings.Repeat("<a>", 1e5), "nested deeper"},
		{"<graphml>" + strings.Repeat("a", 2<<20), "longer than the limit"},
		{"graph [" + strings.Repeat("a [ ", 1e5), "nested deeper"},
		{"graph [ node [ id 1 ]\n", "cut short"},
		{"graph [\nnode [ label \"a ] ]\n\n", "f:2: the quotes that open here"},
		{"graph [\nnode [\nlabel a ] ]", "f:2: the node has no id"},
		{"[nodes]\na: cache=many\n", "f:2: cache:"},
	} {
		if _, err := parse("f", c.text); !fault.IsInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want an input error with %q", c.text, err, c.want)
		}
	}
}

func TestAHeaderThatClaimsABillionNodesAllocatesNone(t *testing.T) {
	f, err := read(strings.NewReader("1000000000 1\n0 1 1\n1 2 2\n"), "f", Options{Format: "inet"})
	if err != nil || len(f.Graph.Nodes) != 2 || !strings.Contains(f.Notes[0], "the header says") {
		t.Errorf("got %+v, %v", f, err)
	}
}

func TestALongListOfNodesIsNotTakenForLinks(t *testing.T) {
	var nodes, links strings.Builder
	const n = headSize / 10
	for i := range n {
		fmt.Fprintf(&nodes, "%d router%[1]d\n", i)
		fmt.Fprintln(&links, i, (i+1)%n)
	}
	text := nodes.String() + "#\n" + links.String()
	if _, err := parse("f", text); !fault.IsInput(err) || !strings.Contains(err.Error(), "--format tgf") {
		t.Errorf("got %v", err)
	}
	if f, err := read(strings.NewReader(text), "f", Options{Format: "tgf"}); err != nil || len(f.Graph.Nodes) != n || len(f.Graph.Links) != n {
		t.Errorf("as tgf: %v", err)
	}
}

func TestALateMarkAmongLinksIsAComment(t *testing.T) {
	const leaves = headSize / 10
	var star strings.Builder
	for leaf := range leaves {
		fmt.Fprintf(&star, "leaf%d hub\n", leaf)
	}
	if f, err := parse("f", star.String()+"#\nlast hub\n"); err != nil || len(f.Graph.Links) != leaves+1 {
		t.Errorf("got %v", err)
	}
}

func TestTooManyNodes(t *testing.T) {
	b := newBuilder("f", nil, nil)
	b.nodes = make([]node, MaxNodes)
	if err := b.link("a", "b", unset); err == nil || !strings.Contains(err.Error(), "limit of 1000000 nodes") {
		t.Errorf("got %v", err)
	}
}

func TestImplausibleReadingsAreRefusedUntilAskedFor(t *testing.T) {
	for _, c := range []struct{ text, looksLike, format, links string }{
		{"0 1 2 3\n1 2\n3\n", "adjacency list", "adjlist", "0-1; 0-2; 0-3; 1-2"},
		{"0 1 2\n1 3 4\n2 5 6\n", "adjacency list", "adjlist", "0-1; 0-2; 1-3; 1-4; 2-5; 2-6"},
		{"0: 1 2\n1: 0\n2: 0\n", "adjacency list", "adjlist", "0-1; 0-2"},
		{"a,b,c\nb,c\n", "adjacency list", "adjlist", "a-b; a-c; b-c"},
		{"3 2\n0 1\n1 2\n", "count the nodes and links", "edgelist", "3-2; 0-1; 1-2"},
		{"time,node,object\n1,2,3\n1,3,3\n", "a trace or a table of nodes", "edgelist", "1-2 w3; 1-3 w3"},
		{"0.5 7\n1.5 7\n2.5 7\n", "times or coordinates", "edgelist", "0.5-7; 1.5-7; 2.5-7"},
		{"e 1 2\ne 2 3\ne 3 2\n", "DIMACS", "edgelist", "e-1 w2; e-2 w3; e-3 w2"},
		{"link(1, 2)\nlink(2, 3)\n", "some other syntax", "edgelist", "link(1-2); link(2-3)"},
		{"0 -1\n1 0\n2 0\n", `"-1" looks like`, "edgelist", "0--1; 1-0; 2-0"},
		{"1 a\n2 b\n3 c\n4 d\n5 e\n", "hardly join up", "edgelist", "1-a; 2-b; 3-c; 4-d; 5-e"},
		{"1 1\n2 2\n3 3\n1 2\n", "to itself", "edgelist", "1-2"},
		{"2 5\n0 1 1\n1 2 2\n0 1 4\n", "cut short", "inet", "0-1 w4"},
	} {
		advice := "--format " + c.format
		if c.format == formatEdgeList {
			advice = "--columns from=N,to=N"
		}
		_, err := parse("f", c.text)
		if !fault.IsInput(err) || !strings.Contains(err.Error(), c.looksLike) || !strings.Contains(err.Error(), advice) {
			t.Errorf("%q: got %v, want a refusal with %q", c.text, err, c.looksLike)
		}
		if f, err := read(strings.NewReader(c.text), "f", Options{Format: c.format, Link: defaults}); err != nil || describe(f.Graph) != c.links {
			t.Errorf("%q as %s: got %v, want %s", c.text, c.format, err, c.links)
		}
	}
}

func BenchmarkEdgeList(b *testing.B) {
	var text strings.Builder
	for i := range 300_000 {
		fmt.Fprintln(&text, i/3, i*7919%100_003, 1+i%19)
	}
	for b.Loop() {
		if _, err := parse("f", text.String()); err != nil {
			b.Fatal(err)
		}
	}
}
