package textio

import "strings"

// Nearest returns the known name that a mistyped one most likely means. A dotted
// name also matches by its last part, for a key in the wrong section.
func Nearest(name string, known []string) (best string) {
	name = strings.ToLower(name[:min(len(name), 100)])
	last := func(s string) string { return s[strings.LastIndexByte(s, '.')+1:] }
	least := 1 << 30
	for _, k := range known {
		// The whole name breaks ties between equal last parts.
		whole := distance(name, k)
		if d := 100*min(2*whole, 2*distance(last(name), last(k))+1) + whole; d < least {
			best, least = k, d
		}
	}
	return best
}

// distance is Levenshtein's.
func distance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
