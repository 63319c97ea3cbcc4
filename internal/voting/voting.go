// Package voting holds what the detector's model and the sensing layer say of the nodes' votes, as plain numbers.
package voting

// A Voter is the chances that a node decides "busy" with a PU, "free" with one, and "busy" without.
type Voter struct{ Hit, Miss, Alarm float64 }

// Voters are dealt to the nodes in turn, and repeat. With summed energies there is one for each group.
type Voters []Voter

// A Rare is an event whose chance is found by importance sampling.
type Rare int

// The rare events.
const (
	RareAlarms Rare = iota
	RareHits
	RareMisses

	Rares int = iota
)

// Sensing is the part of the sensing layer's set-up that users do not need.
type Sensing struct {
	Voters *Voters // in place of Hit and Alarm
	// SumBits, if set, has a group sum its energies. Each node then sends that many bits.
	SumBits int
	Gain    *Gain // of drawn energies; nil is Rayleigh fading of a constant signal
	// Weights, if set, multiply each group's count of PUs.
	Weights *[]float64
	// Guesses turn on importance sampling, where they are set. Each is a guess at the event's
	// chance, and the unit of the weights. Any guess gives an unbiased estimate.
	Guesses [Rares]float64
}

// A Gain says how a node's signal is drawn. Without Nakagami or Rician it does not fade.
type Gain struct {
	SNRs      []float64 // dealt to the nodes in turn; not in dB
	Nakagami  float64   // m; 1 is Rayleigh
	Rician    bool
	K         float64
	Shadowing float64 // the deviation of the gain's natural logarithm
	Gaussian  bool
}

// Tally counts channels with a PU and without, and those of each that were declared busy.
type Tally struct{ Present, Detected, Missed, Absent, Alarms float64 }

// Add adds another tally.
func (t *Tally) Add(u Tally) {
	*t = Tally{
		t.Present + u.Present, t.Detected + u.Detected, t.Missed + u.Missed, t.Absent + u.Absent, t.Alarms + u.Alarms,
	}
}

// SensingCounts are sums over rounds. Each channel counts one over the size of its group.
type SensingCounts struct {
	PUs, Busy  int64 // plain counts of channels
	Missed     float64
	Larger     Tally // the share of the groups that have one node more than others
	RareWeight [Rares]float64
	RareTrials float64
}

// GroupSize is the size of group g when total things are split evenly, larger groups first.
func GroupSize(total, groups, g int) int { return (total + groups - 1 - g) / groups }
