package textio

import (
	"regexp"
	"strings"
)

var (
	lawParameter = regexp.MustCompile(`, [a-z]+: [^,}\[]+`)
	bareLaw      = regexp.MustCompile(`\{law: ([a-z0-9-]+)\}`)
)

// WithoutColumns takes out of a law's text the parameters that have columns of their own, so that the law's
// column tells laws apart and nothing else. The text of any other key stays as it is.
func WithoutColumns(key, text string, isColumn func(key string) bool) string {
	if !strings.HasSuffix(key, "_law") {
		return text
	}
	text = lawParameter.ReplaceAllStringFunc(text, func(parameter string) string {
		if name, _, _ := strings.Cut(parameter[len(", "):], ":"); isColumn(key + "." + name) {
			return ""
		}
		return parameter
	})
	return bareLaw.ReplaceAllString(text, "$1")
}
