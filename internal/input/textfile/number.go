package textfile

import (
	"bytes"
	"errors"
	"regexp"
	"strings"
	"unicode/utf8"
)

// errAmbiguous is the error for a number such as 1,234 in a file that does not
// show whether its comma marks decimals or thousands.
var errAmbiguous = errors.New("the comma may mark decimals or thousands; write a decimal point, or no separator")

// Mark is a file's decimal mark: '.', ',', or 0 where it shows none.
type Mark byte

var (
	numeral      = regexp.MustCompile(`^[-+]?[0-9]+([.,][0-9]+)+`)
	grouped      = regexp.MustCompile(`^[-+]?[1-9][0-9]{0,2}([.,][0-9]{3})+$`)
	oneThousands = regexp.MustCompile(`^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$`)
)

// DecimalMark returns the mark shown by those values that can be read in only
// one way, such as 0,5 or 1,234,567, unless they disagree.
func DecimalMark(values []string) Mark {
	var shown Mark
	for _, v := range values {
		switch m := markOf(numeral.FindString(v)); {
		case shown == 0:
			shown = m
		case m != 0 && m != shown:
			return 0
		}
	}
	return shown
}

func markOf(n string) Mark {
	last := strings.LastIndexAny(n, ".,")
	switch {
	case last < 0 || oneThousands.MatchString(n):
		return 0
	case strings.IndexByte(n, n[last]) == last:
		return Mark(n[last])
	case !grouped.MatchString(n):
		return 0
	case n[last] == ',':
		return '.'
	}
	return ','
}

// Plain appends the number to dst as strconv reads it: with a decimal point and
// without thousands separators. What is no number stays none.
func (m Mark) Plain(dst, number []byte) ([]byte, error) {
	mark := byte(m)
	if m == 0 && bytes.ContainsAny(number, ".,") {
		if oneThousands.Match(number) && number[len(number)-len(",000")] == ',' {
			return dst, errAmbiguous
		}
		mark = byte(markOf(string(numeral.Find(number))))
	}
	start := len(dst)
	for len(number) > 0 {
		r, size := utf8.DecodeRune(number)
		number = number[size:]
		groups := strings.ContainsRune(" '\u2019\u00a0\u202f,", r) || r == '.' && mark == ','
		switch {
		case r == rune(mark):
			dst = append(dst, '.')
		case groups && len(dst) > start && string(dst[start:]) != "0" && threeDigits(number):
		case r == ',':
			dst = append(dst, '.')
		case r == '\u2212': // the typographic minus
			dst = append(dst, '-')
		case '０' <= r && r <= '９' || r == '．': // as East Asian keyboards type them
			dst = append(dst, byte(r-'０'+'0'))
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst, nil
}

func threeDigits(text []byte) bool {
	n := 0
	for n < len(text) && '0' <= text[n] && text[n] <= '9' {
		n++
	}
	return n == 3
}
