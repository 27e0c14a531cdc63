package fault

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

// maxListed is how many names a message lists before that stops helping.
const maxListed = 24

// Unknown returns the input error for a name that is not among known. kind says
// what was looked for, such as "strategy".
func Unknown(kind, name string, known []string) error {
	msg := fmt.Sprintf("unknown %s %q", kind, name)
	sorted := slices.Sorted(slices.Values(known))
	if near, ok := nearest(name, sorted); ok {
		return Inputf("%s; did you mean %q?", msg, near)
	}
	switch {
	case len(known) == 0:
		return Inputf("%s; there are none", msg)
	case len(known) <= maxListed:
		return Inputf("%s; choose from %s", msg, strings.Join(sorted, ", "))
	}
	return Inputf("%s; some choices are %s", msg, strings.Join(sorted[:maxListed], ", "))
}

func nearest(name string, known []string) (string, bool) {
	const longest = 200 // beyond this, comparing is slow and the name is no typo
	if len(name) > longest {
		return "", false
	}
	name = norm.NFKC.String(name) // full-width letters are the usual ones
	best, limit := "", float64(max(2, utf8.RuneCountInString(name)/3)+1)
	for _, k := range known {
		typed, meant := strings.ToLower(name), strings.ToLower(k)
		d := float64(levenshtein.ComputeDistance(typed, meant))
		if len(typed) >= 3 && strings.HasPrefix(meant, typed) {
			d = min(d, 1.5) // a name cut short is likelier than two slips
		}
		if d < limit {
			best, limit = k, d
		}
	}
	return best, best != ""
}
