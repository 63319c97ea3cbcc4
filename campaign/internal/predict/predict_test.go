package predict

import (
	"math"
	"testing"

	"github.com/osasim/osasim/campaign/internal/point/pointtest"
	"github.com/osasim/osasim/results"
)

func TestWhatTheModelClaims(t *testing.T) {
	for settings, want := range map[string]string{
		"":                                      "exact",
		"pu.mean_busy=20 mac.scheme=B0S1":       "exact",
		"mac.max_pause=0":                       "exact",
		"mac.channel_choice=least-busy":         "exact",
		"model=decentralized pu.idle_law=gamma": "exact",
		"pu.idle_law=uniform":                   "approximate",
		"su.packet_law=fixed":                   "approximate",
		"mac.max_pause=3":                       "mac.max_pause",
		"mac.access=csma":                       "mac.access: csma",
		"pu.width=2":                            "pu.width",
		"run.horizon=100":                       "run.horizon",
		"classes.a.nodes=4":                     "classes",
	} {
		p := pointtest.Resolve(t, settings)
		r := Solve(p)
		got := r.Lacks
		if throughput, ok := r.Find(results.Throughput); ok {
			got += map[bool]string{true: "exact", false: "approximate"}[throughput.Exact]
		}
		if got != want || MayBeExact(p) != (want == "exact") {
			t.Errorf("%q: got %q, want %q", settings, got, want)
		}
	}
}

// Two nodes on one data channel wait 1/(2p(1−p)) slots for a lone request.
func TestALonePairHasItsClosedForm(t *testing.T) {
	p := pointtest.Resolve(t, "network.nodes=2 network.channels=2 pu.activity=0 sensing.false_alarm=0 mac.access_probability=0.1")
	r := Solve(p)
	got, _ := r.Find(results.ActiveChannels)
	if want := p.Layout.PacketSlots / (p.Layout.PacketSlots + 1/0.18); math.Abs(got.Value-want) > 1e-12 {
		t.Errorf("got %g, want %g", got.Value, want)
	}
}
