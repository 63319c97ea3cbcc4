// Package axes says how a scenario made its columns, for the report.
package axes

// Axes name the columns of a scenario that are no plain sweep.
type Axes struct {
	Log     []string `json:"log,omitempty"`
	Linked  []string `json:"linked,omitempty"`
	Sampled []string `json:"sampled,omitempty"`
}
