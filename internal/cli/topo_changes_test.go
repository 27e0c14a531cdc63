package cli

import "testing"

func TestTopoShowsContactsAndMotion(t *testing.T) {
	checkInspections(t, "a,b,from,to,delay_ms\nx,y,0,5,3\nx,y,5,10,4\ny,z,8,inf\n", []inspection{
		{args: "topo", stdout: "format contacts nodes 3 (x, y, z) last change 10 s links that ever exist 2 contacts 2 mean degree 0.8"},
		{args: "topo --links", stdout: "x y 0s 5s 3ms x y 5s 10s 4ms y z 8s inf -"},
		{args: "topo --range 5", stderr: "needs a trace of moving nodes", code: exitBadInput},
		{args: "topo --json", stdout: `"nodes":3,"seconds":10,"links":2,"contacts":2`},
	})
	const trace = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(1) set X_ 100\n$node_(1) set Y_ 0\n$ns_ at 0 \"$node_(1) setdest 0 0 10\"\n"
	checkInspections(t, trace, []inspection{
		{args: "topo", stdout: "format ns-2 nodes 2 (0, 1) last change 10 s contacts give --range"},
		{args: "topo --links --range 30", stdout: "0 1 7s inf"},
		{args: "topo --links", stderr: "depend on --range", code: exitBadInput},
		{args: "topo --range -1", stderr: "--range is from 0", code: exitBadInput},
	})
}
