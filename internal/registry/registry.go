// Package registry holds, by name, the declarations that a scenario can choose among.
package registry

import (
	"regexp"
	"slices"
	"sync"

	"github.com/osasim/osasim/internal/boundary"
	"github.com/osasim/osasim/internal/metrics"
	"github.com/osasim/osasim/internal/remark"
)

// A Registry holds declarations by name, in the order in which they were added.
type Registry[T any] struct {
	mutex   sync.RWMutex
	names   []string
	entries map[string]*T
}

var validName = regexp.MustCompile(`^[a-z][a-z0-9-]*$`)

// Add reports whether the name was free, and made of small letters, digits and hyphens.
func (r *Registry[T]) Add(name string, entry T) bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.entries[name] != nil || name == "auto" || !validName.MatchString(name) {
		return false
	} else if r.entries == nil {
		r.entries = map[string]*T{}
	}
	r.names, r.entries[name] = append(r.names, name), &entry
	return true
}

// Get returns nil for a name that was never added.
func (r *Registry[T]) Get(name string) *T {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	return r.entries[name]
}

// Names lists what was added.
func (r *Registry[T]) Names() []string {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	return slices.Clip(r.names)
}

// Packages mac and policy fill these with the engines, and the values of mac.control, mac.access and mac.channel_choice.
var (
	Engines       Registry[boundary.Kind]
	Protocols     Registry[Protocol]
	AccessSchemes Registry[AccessScheme]
	// Laws and Processes are the names that a program has registered with package traffic.
	Laws      Registry[struct{}]
	Processes Registry[struct{}]
	Policies  Registry[Policy]
)

// A Protocol is what the rest of osasim knows of a MAC. See mac.Definition.
type Protocol struct {
	Keys                                        []Key
	ControlChannel, Switches, Chooses, Competes bool
	AutoAccess                                  func(channels, nodes int) float64
	Cycle                                       func(boundary.Setup) int64
	Refuse                                      func(boundary.Setup) error
	Start                                       func(s boundary.Setup, seed string) boundary.Machine
	HasLulls                                    bool
	// Check is set if a program has brought the protocol. It tries the contract once.
	Check func() error
	// Doubts gives the warnings that its conduct in a run calls for. Changed are the keys that differ from their default.
	Doubts  func(c boundary.Conduct, changed func(Key) bool) []remark.Remark
	Metrics []metrics.Own
	OptIns
}

// OptIns are the help that a built-in protocol asks for. The zero value asks for none.
type OptIns struct {
	Label string
	Tuned Family // its rules in the tuned engine
	Chain Family // its rules in the analytical model
	// Waits says what its packets can be kept waiting for. That lets the statistics allow for rare shortages of
	// channels, and pass over PUs that cannot matter.
	Waits *Waits
}

// A Family is a set of rules that the tuned engine or the model has code for.
type Family int

// The families.
const (
	NoFamily Family = iota
	Dedicated
	Shared
	Hopping
	SplitPhase
)

// Waits are the PUs that a packet waits for, beside that of a channel on which its connection pauses.
type Waits struct {
	Control bool // that of channel 0, where handshakes take place
	Data    bool // those of the data channels, since none is handed out while it is declared busy
}

// An AccessScheme is a way to contend on a control channel.
type AccessScheme struct {
	Keys  []Key
	Aloha bool // it goes by mac.access_probability, as the tuned engine and the chains assume
}

// A Key is a number that a protocol or an access scheme takes. See mac.Key.
type Key struct {
	Name, Label, Unit string
	Default, Min, Max float64
	Whole, PerClass   bool
}

// A Policy is what the rest of osasim knows of a value of mac.channel_choice.
type Policy struct {
	Registered bool // a program has brought it
	// Chooses says that it chooses a connection's channel by past verdicts, and Agent that it picks the channel of one
	// node in the decentralized model. The uniform draws do neither.
	Chooses, Agent bool
	// Learns says that it never settles, and so needs a horizon. It ranks the channels by mac.index.
	Learns  bool
	Genie   bool // it knows the PUs, and so is part of the engine
	Metrics []metrics.Own
	// WarmUp and Memory count histories: how long it takes to forget its start, and how long its choices stay alike.
	// Without them it has no use for mac.history. A history counts as LeastHistory rounds at least.
	WarmUp, Memory, LeastHistory float64
	StoresVerdicts               bool // it keeps a whole history
	LearnsPeriods                bool // its history must hold many PU periods
}

// DeclaredKeys lists the keys of all protocols and access schemes. One that several share comes once for each.
func DeclaredKeys() (keys []Key) {
	for _, name := range AccessSchemes.Names() {
		keys = append(keys, AccessSchemes.Get(name).Keys...)
	}
	for _, name := range Protocols.Names() {
		keys = append(keys, Protocols.Get(name).Keys...)
	}
	return keys
}

// HasOwnRules reports whether a program has brought any protocol, policy, agent, law or process.
func HasOwnRules() bool {
	return len(Laws.Names())+len(Processes.Names()) > 0 ||
		slices.ContainsFunc(Protocols.Names(), func(name string) bool { return Protocols.Get(name).Check != nil }) ||
		slices.ContainsFunc(Policies.Names(), func(name string) bool { return Policies.Get(name).Registered })
}
