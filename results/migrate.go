package results

import (
	"regexp"
	"strings"
)

// Engines before 4 stored questions and remarks as sentences alone. Their data is recovered here, and nowhere else.

const firstWithData = 4

func (r *Record) migrateQuestion() {
	switch asked := &r.Internal.Asked; {
	case r.Question == Compare && asked.By == "":
		asked.By, asked.Baseline, _ = strings.Cut(r.About, "=")
	case r.Question == Optimize && asked.Goal == "":
		if m := searchedFor.FindStringSubmatch(r.About); m != nil {
			asked.Goal = m[1]
			for _, limit := range constraint.FindAllStringSubmatch(r.About, -1) {
				asked.Constrained = append(asked.Constrained, limit[1])
			}
		}
	}
}

var (
	searchedFor = regexp.MustCompile(`^searched for the \w+ ([\w.-]+)`)
	constraint  = regexp.MustCompile(`([\w.-]+)[<>≤≥]`)
	// A number stands on its own, unlike the digits of a name such as c1 or delay_p99.
	number = regexp.MustCompile(`[-+]?\b\d[\d.,]*(e[-+]?\d+)?`)
)

// topicOf is equal for remarks that differ only in their numbers.
func (r *Record) topicOf(text string) string {
	if topic := r.Internal.Topics[text]; topic != "" {
		return topic
	}
	return number.ReplaceAllString(text, "#")
}
