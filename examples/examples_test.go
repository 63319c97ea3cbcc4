package main

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/osasim/osasim/campaign"
	"github.com/osasim/osasim/internal/stattest"
	"github.com/osasim/osasim/results"
	"github.com/osasim/osasim/scenarios"
)

const noPUs = " pu.activity=0 sensing.false_alarm=0 "

func params(t *testing.T, settings string) scenarios.Params {
	p := scenarios.Defaults()
	for setting := range strings.FieldsSeq("run.precision=0.01 " + settings) {
		key, value, _ := strings.Cut(setting, "=")
		if err := p.Set(key, value); err != nil {
			t.Fatal(err)
		}
	}
	return p
}

func simulate(t *testing.T, settings string) *results.Record {
	t.Helper()
	r, err := campaign.Simulate(t.Context(), params(t, settings))
	if err != nil {
		t.Fatal(settings, err)
	} else if len(r.Warnings) > 0 {
		t.Fatal(settings, r.Warnings)
	}
	return r
}

// expect allows 3.3 half-widths, which a sound run exceeds about once in a million.
func expect(t *testing.T, r *results.Record, name results.MetricName, want float64) {
	t.Helper()
	if m := r.Metric(name); math.Abs(*m.Estimate-want) > 3.3*(*m.High-*m.Low)/2 {
		t.Errorf("%s: %s is %g in [%g, %g], want %g", r.Param("mac.control").Text, name, *m.Estimate, *m.Low, *m.High, want)
	}
}

func TestEachHasALimitInWhichItIsDCC(t *testing.T) {
	const network = " network.channels=5 pu.mean_busy=8 mac.scheme=B1S1"
	dcc, err := campaign.Solve(params(t, network))
	if err != nil {
		t.Fatal(err)
	}
	for _, limit := range []string{"proactive mac.stay=1e9", "bonding mac.bond=1", "voice-first", "harvesting mac.harvest=1"} {
		expect(t, simulate(t, "mac.control="+limit+network), results.Throughput, *dcc.Metric(results.Throughput).Model)
	}
}

func TestLeavingInTimeAvoidsPeriodicPUs(t *testing.T) {
	const network = " network.channels=30 network.nodes=2 mac.scheme=B0S0 pu.activity=0.2 pu.mean_busy=10 pu.busy_law=fixed " +
		"pu.idle_law=fixed sensing.false_alarm=0 sensing.detection=1 su.packet_size=20kB"
	// Only a connection that is set up in the last of a channel's 40 idle slots is still hit.
	expect(t, simulate(t, "mac.control=proactive mac.stay=39"+network), results.DropProbability, 1.0/40)
}

// A pair waits 1/(2p(1−p)) slots for a lone request, and then sends its 10 slots on three channels in 4.
func TestBondedChannelsShareAPacket(t *testing.T) {
	r := simulate(t, "mac.control=bonding mac.bond=3 network.channels=5 network.nodes=2 mac.access_probability=0.5 "+
		"su.packet_law=fixed su.packet_size=1.125kB"+noPUs)
	expect(t, r, results.ActiveChannels, 10.0/(4+2))
	expect(t, r, results.Connections, 4.0/(4+2))
}

// Data keeps the one channel and hardly contends, so every voice packet suspends it.
func TestVoiceDoesNotWaitForData(t *testing.T) {
	const network = " network.channels=2 su.packet_law=fixed classes.voice.nodes=2 classes.voice.su.arrival_rate=0.5 " +
		"classes.voice.su.packet_size=0.45kB classes.data.nodes=2 classes.data.su.packet_size=70kB run.precision=0.05" + noPUs
	first, plain := simulate(t, "mac.control=voice-first"+network), simulate(t, network)
	if *first.Metric("voice.delay").High > *plain.Metric("voice.delay").Low/10 || *first.Metric("data.suspensions").Low < 0.5 {
		t.Errorf("voice waits %g ms, and %g without priority", *first.Metric("voice.delay").Estimate,
			*plain.Metric("voice.delay").Estimate)
	}
	expect(t, first, "data.drop_probability", 0)
}

func TestNodesSendAsMuchAsTheyHarvest(t *testing.T) {
	r := simulate(t, "mac.control=harvesting mac.harvest=0.02 mac.battery=1e6 network.channels=7"+noPUs)
	expect(t, r, results.ActiveChannels, 12*0.02)
}

const ages = "mac.control=age network.nodes=5 mac.access_probability=0.2 run.precision_of=age" + noPUs

// A node is heard in a slot with the chance s = p(1−p)^(N−1), so its age is geometric.
var heard = 0.2 * math.Pow(0.8, 4)

var truths = map[results.MetricName]float64{
	"age": 1 / heard, "used_rounds": 1 - math.Pow(0.8, 5), "collided_rounds": 1 - 5*heard/(1-math.Pow(0.8, 5)),
}

func TestTheAgeOfInformationIsGeometric(t *testing.T) {
	r := simulate(t, ages)
	for name, want := range truths {
		expect(t, r, name, want)
	}
	if got, want := *r.Metric("age_p95").Estimate, math.Log(0.05)/math.Log(1-heard)+0.5; math.Abs(got/want-1) > 0.05 {
		t.Errorf("the 95th percentile is %g, want %g", got, want)
	}
}

func TestCoverageOfOwnMetrics(t *testing.T) {
	seeds, hits := map[bool]int{false: 100, true: 1000}[stattest.Study()], map[results.MetricName]int{}
	for seed := range seeds {
		r := simulate(t, fmt.Sprint(ages, "run.precision=0.03 run.seed=", seed))
		for name, want := range truths {
			if m := r.Metric(name); *m.Low <= want && want <= *m.High {
				hits[name]++
			}
		}
	}
	for name := range truths {
		stattest.Coverage(t, string(name), hits[name], seeds, 0.86, 0.94)
	}
}

func TestEachIsShort(t *testing.T) {
	for _, name := range strings.Fields("proactive bonding voice harvesting age") {
		if text, err := os.ReadFile(name + ".go"); err != nil || strings.Count(string(text), "\n") >= 60 {
			t.Errorf("%s has %d lines, %v", name, strings.Count(string(text), "\n"), err)
		}
	}
}
