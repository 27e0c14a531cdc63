package cli

import "testing"

func TestTraceShowsWhatWasRead(t *testing.T) {
	checkInspections(t, "time,client,object,size,other\n0,u,a,100,x\n500,v,b,-,x\njunk\n2000,u,a,300,x\n", []inspection{
		{args: "trace", stdout: "requests 3 objects 2 clients 2 duration 2000.000s mean size 200B skipped lines 1", stderr: "(line 4)"},
		{args: "trace --json --time-unit ms", stdout: `"requests":3,"objects":2,"clients":2,"timed":true,"duration_s":2,`},
		{args: "trace --columns object=other,node=none", stdout: "objects 1 clients not given"},
		{args: "trace --head 2 --time-unit 100ns", stdout: `3 50us "v" "b" 0`},
		{args: "trace --time-scale 0.5", stdout: "duration 1000.000s"},
		{args: "trace --time-scale 0", stderr: "above 0", code: exitBadInput},
		{args: "trace --time-unit 5", stderr: "not a unit", code: exitBadInput},
		{args: "trace --date-order ymd", stderr: "dmy or mdy", code: exitBadInput},
	})
}

func TestTraceListsRequestsInOrderOfTime(t *testing.T) {
	checkInspections(t, "time,object\n5,a\n9,b\n2,c\n", []inspection{
		{args: "trace --head 2", stdout: `size 4 0s "" "c" 0 2 3s "" "a" 0`, stderr: "1 request stood after a later one, by up to 7s (line 4)"},
		{args: "trace --head 3 --order file", stdout: `3 4s "" "b" 0 4 4s "" "c" 0`, stderr: "made at that line's time"},
	})
}
