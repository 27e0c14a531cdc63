package topology

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"decider/internal/input/textfile"
)

var (
	// A relationship is -1 for a provider, 0 for a peer and, in older files, 1 for
	// a customer and 2 for a sibling.
	asRelation = regexp.MustCompile(`^[\s"]*(\d+)[\s|,;"]+(\d+)[\s|,;"]+(-1|[012])([\s|,;"]+[a-z,"]*)?\s*$`)
	asLink     = regexp.MustCompile(`^\s*([DI])[\s;]+([\d_,.]+)[\s;]+([\d_,.]+)([\s;]|$)`)
	// asLinksNote finds the records of time and of monitors.
	asLinksNote = regexp.MustCompile(`^\s*[TM][\s;]`)
)

// isASRelations needs what no list of weights has: a -1, or bars and nothing but 0.
func isASRelations(head []string) bool {
	lines := textfile.DataLines(head)
	has := func(pattern string) func(string) bool {
		return func(line string) bool {
			m := asRelation.FindStringSubmatch(line)
			return m != nil && m[3] == pattern
		}
	}
	return textfile.Mostly(lines, asRelation.MatchString) &&
		(slices.ContainsFunc(lines, has("-1")) || textfile.Matching(lines, has("0")) == len(lines) && strings.Contains(lines[0], "|"))
}

// readASRelations reads CAIDA's: AS|AS|relationship[|source].
func readASRelations(b *builder) error {
	b.implicit, b.bothWays = true, true
	b.notef("the relationships are not used: routes are shortest paths, not valley-free ones")
	return b.eachLine(func(line string) error {
		line, _, _ = strings.Cut(line, "#")
		switch m := asRelation.FindStringSubmatch(line); {
		case m != nil:
			return b.edge(b.rowOf("from to -relationship", m[1:4]))
		case strings.Trim(line, " \t|,;\"") == "" || b.skipTitle(line):
			return nil
		}
		return errors.New("a line is: AS|AS|relationship")
	})
}

// isASLinks wants two ASes after the letter, so a node named D does not pass.
func isASLinks(head []string) bool {
	lines := slices.DeleteFunc(textfile.DataLines(head), asLinksNote.MatchString)
	return textfile.Mostly(lines, func(line string) bool { return asLink.MatchString(line) && len(strings.Fields(line)) > 3 })
}

// readASLinks reads the AS links of CAIDA's Ark: D or I, for direct or indirect,
// then two ASes, then who saw the link.
func readASLinks(b *builder) error {
	b.implicit, b.bothWays = true, true
	return b.eachLine(func(line string) error {
		switch m := asLink.FindStringSubmatch(line); {
		case m != nil:
			if m[1] == "I" {
				b.count("indirect link", "read as direct")
			}
			return b.edge(b.rowOf("-kind from to", m[1:4]))
		case asLinksNote.MatchString(line) || b.skipTitle(line):
			return nil
		}
		return errors.New("a link line is: D or I, then two ASes")
	})
}
