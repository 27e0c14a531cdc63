package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"decider/internal/testkit/testfile"
)

// inspect runs a command on a file with this content.
func inspect(t *testing.T, content string, args ...string) (stdout, stderr string, code int) {
	t.Helper()
	path := testfile.New(t, "file", content)
	var out, problems strings.Builder
	code = Execute(t.Context(), append(args, path), &out, &problems, nil)
	return strings.Join(strings.Fields(out.String()), " "), problems.String(), code
}

// inspection is a command line, and a part of what it must print.
type inspection struct {
	args, stdout, stderr string
	code                 int
}

func checkInspections(t *testing.T, content string, cases []inspection) {
	t.Helper()
	for _, c := range cases {
		stdout, stderr, code := inspect(t, content, strings.Fields(c.args)...)
		if code != c.code || !strings.Contains(stdout, c.stdout) || !strings.Contains(stderr, c.stderr) {
			t.Errorf("%s: exit %d with %q and %q; want %+v", c.args, code, stdout, stderr, c)
		}
	}
}

func TestTopoShowsWhatWasRead(t *testing.T) {
	checkInspections(t, "a b 3\nb c 1Mbps\nc c\nx y\n", []inspection{
		{args: "topo", stdout: "links 3 components 2 (the largest has 3 of the nodes) with coordinates 0 rate 1Mbps delay not given weight 1 to 3", stderr: "1 self-loop dropped"},
		{args: "topo --json", stdout: `"nodes":5,"links":3,"components":2`},
		{args: "topo --nodes", stdout: "b 2 - - -"},
		{args: "topo --links", stdout: "a b - - 3 - 0 b c 1Mbps - 1 - 0"},
		{args: "topo --links --format latencies", stdout: "a b - 3ms 1"},
		{args: "topo --format gmll", stderr: `did you mean "gml"`, code: exitBadInput},
		{args: "topo --format inet", stderr: "read as inet", code: exitBadInput},
	})
}

// The files are read under another name, so that only their content can tell the format.
func TestPublicFilesGiveTheirKnownCounts(t *testing.T) {
	const data = "../../../shared/data"
	manifest, err := os.ReadFile(filepath.Join(data, "MANIFEST.tsv"))
	if err != nil {
		t.Skip("the public topologies and traces are not in ../shared/data beside the checkout")
	}
	for _, line := range strings.Split(strings.TrimSpace(string(manifest)), "\n")[1:] {
		row := strings.Split(line, "\t")
		t.Run(row[0], func(t *testing.T) {
			content, err := os.ReadFile(filepath.Join(data, row[0]))
			if err != nil {
				t.Fatal(err)
			}
			command, want := "topo", map[string]string{"format": row[1], "nodes": row[4], "links": row[5], "components": row[6]}
			if format, ok := strings.CutPrefix(row[1], "trace-"); ok {
				command, want = "trace", map[string]string{"format": format, "requests": row[7], "objects": row[8]}
			}
			checkSummary(t, string(content), want, command)
		})
	}
}

func checkSummary(t *testing.T, content string, want map[string]string, args ...string) {
	t.Helper()
	stdout, stderr, _ := inspect(t, content, append(args, "--json")...)
	var got map[string]json.RawMessage
	if err := json.Unmarshal([]byte(stdout), &got); err != nil {
		t.Fatal(err, stderr)
	}
	for key, value := range want {
		if strings.Trim(string(got[key]), `"`) != value {
			t.Errorf("%s is %s, want %s", key, got[key], value)
		}
	}
}

// settled holds, for each file that is not read rightly by itself, what its
// refusal or its warning must say, and the flags by which a user then settles it.
var settled = map[string][2]string{
	"time-node-object.txt": {`3  "17", "22", "17"`, "--columns time=1,node=2,object=3"},
	"id-size.txt":          {"objects and their sizes", "--columns object=1,size=2"},
	"adjacency-list.txt":   {"give 6 nodes and 8 links; if that is right, give --format adjlist", "--format adjlist"},
	"comma-millis.log":     {`3  "901", "902", "901"`, "--columns time=1,object=3,size=4"},
	"sorted-by-object.txt": {`1  "60.5", "70.5", "10.5"`, "--columns time=1,object=2,size=3"},
	"many-users.txt":       {"were read as time, object and size", "--columns time=1,node=2,object=3"},
	"lengths.json":         {`ignored link key "dist" ("1000")`, "--columns delay=dist --delay-unit km"},
	"bw-in-bits.csv":       {`"bw" has no unit, and was read as Mbps`, "--rate-unit bps"},
	"one-line-list.txt":    {"a JSON or Python list", ""},
}

// The right values are model-labelled: worked out from each small file.
func TestEachKindOfFileGivesItsRightCounts(t *testing.T) {
	table, err := os.ReadFile("testdata/files/expected.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		row := strings.Split(line, "\t")
		t.Run(row[0], func(t *testing.T) {
			content, err := os.ReadFile(filepath.Join("testdata/files", row[0]))
			if err != nil {
				t.Fatal(err)
			}
			command, must, says, flags := row[1], row[2], settled[row[0]][0], settled[row[0]][1]
			_, stderr, code := inspect(t, string(content), command)
			if says != "" && (must == "read" || must != "read or warn" && code != exitBadInput || !strings.Contains(stderr, says)) {
				t.Fatalf("it must %s, and say %s; got exit %d with %s", must, says, code, stderr)
			}
			if must == "read or name" && says != "" {
				return
			}
			want := map[string]string{}
			for _, pair := range strings.Fields(row[3]) {
				if note, ok := strings.CutPrefix(pair, "notes~"); !ok {
					key, value, _ := strings.Cut(pair, "=")
					want[key] = value
				} else if !strings.Contains(stderr, note) {
					t.Errorf("no note has %s: %s", note, stderr)
				}
			}
			checkSummary(t, string(content), want, strings.Fields(command+" "+flags)...)
		})
	}
}
