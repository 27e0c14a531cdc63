package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// inspect runs a command on a file with this content.
func inspect(t *testing.T, content string, args ...string) (stdout, stderr string, code int) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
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

// The right values are model-labelled: worked out from each small file. Where a
// file may be refused, the flag that the message names must give them.
func TestEachKindOfFileGivesItsRightCounts(t *testing.T) {
	table, err := os.ReadFile("testdata/files/expected.tsv")
	if err != nil {
		t.Fatal(err)
	}
	settling := regexp.MustCompile(`give (--\S+) (\S+) \(`)
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		row := strings.Split(line, "\t")
		t.Run(row[0], func(t *testing.T) {
			content, err := os.ReadFile(filepath.Join("testdata/files", row[0]))
			if err != nil {
				t.Fatal(err)
			}
			args, want := []string{row[1]}, map[string]string{}
			for _, pair := range strings.Fields(row[3]) {
				key, value, _ := strings.Cut(pair, "=")
				want[key] = value
			}
			if _, stderr, code := inspect(t, string(content), args...); code == exitBadInput && row[2] == "read or refuse" {
				flag := settling.FindStringSubmatch(stderr)
				if flag == nil {
					t.Fatalf("the refusal names no flag: %s", stderr)
				}
				args = append(args, flag[1:]...)
			}
			checkSummary(t, string(content), want, args...)
		})
	}
}
