package detail

import (
	"slices"
	"sync"
)

var policies = struct {
	sync.Mutex
	names []string
}{names: []string{"sensed-free", "any", "longest-idle", "shortest-idle", "least-busy", "predictive"}}

// AddPolicy makes a name a value of mac.channel_choice, and reports whether it is new.
func AddPolicy(name string) bool {
	policies.Lock()
	defer policies.Unlock()
	if slices.Contains(policies.names, name) || name == "auto" {
		return false
	}
	policies.names = append(policies.names, name)
	return true
}

// Policies lists the values of mac.channel_choice.
func Policies() []string {
	policies.Lock()
	defer policies.Unlock()
	return slices.Clip(policies.names)
}
