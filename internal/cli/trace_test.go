package cli

import "testing"

func TestTraceShowsWhatWasRead(t *testing.T) {
	checkInspections(t, "time,client,object,size,other\n0,u,a,100,x\n500,v,b,-,x\njunk\n2000,u,a,300,x\n", []inspection{
		{args: "trace", stdout: "requests 3 objects 2 clients 2 duration 2000.000s mean size 200B skipped lines 1", stderr: "(line 4)"},
		{args: "trace --json --time-unit ms", stdout: `"requests":3,"objects":2,"clients":2,"timed":true,"duration_s":2,`},
		{args: "trace --columns object=other,node=none", stdout: "objects 1 clients not given"},
		{args: "trace --head 2 --time-unit 100ns", stdout: `3 50us "v" "b" 0`},
		{args: "trace --time-unit 5", stderr: "not a unit", code: exitBadInput},
		{args: "trace --date-order ymd", stderr: "dmy or mdy", code: exitBadInput},
	})
}
