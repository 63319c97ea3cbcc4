package textio

import "strings"

// Hint names the known word that a mistyped one most likely means, or gives the other advice if none
// is near. A dotted name also matches by its last part, for a key in the wrong section.
func Hint(name string, known []string, otherwise string) string {
	name = strings.ToLower(name[:min(len(name), 100)])
	last := func(s string) string { return s[strings.LastIndexByte(s, '.')+1:] }
	word, best, least := last(name), "", 1<<30
	for _, k := range known {
		whole, part := distance(name, k), distance(word, last(k))
		if len(word) >= 4 && len(last(k)) >= 4 && (strings.Contains(last(k), word) || strings.Contains(word, last(k))) {
			part = min(part, 1)
		}
		// The whole name breaks ties between equal last parts.
		d := 100*min(2*whole, 2*part+1) + whole
		if d < least && min(whole, part) <= (len(word)+1+sameStart(word, last(k)))/3 {
			best, least = k, d
		}
	}
	if best == "" {
		return otherwise
	}
	return "the nearest known one is " + best
}

// sameStart allows a little more for words that begin alike, as "thruput" and "throughput" do.
func sameStart(a, b string) int {
	if len(a) >= 6 && strings.HasPrefix(b, a[:3]) {
		return 4
	}
	return 0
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
