package main

import (
	"fmt"
	"math"
	"os/exec"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/osasim/osasim/analytic"
	"github.com/osasim/osasim/internal/root"
)

func slots(b *bench) {
	contenders := append([]contender{b.plain("plain Go loop", "plain", 1_500_000)}, b.versions(2e7)...)
	if _, err := exec.LookPath("octave-cli"); err == nil {
		contenders = append(contenders,
			b.baseline("Octave", "octave-cli", "--quiet", "--norc", "bench/baselines/slots.m"))
	} else {
		b.row("Octave is not installed")
	}
	if python, found := pythonWithSimPy(); found {
		contenders = append(contenders, b.baseline("SimPy", python, "bench/baselines/slots_simpy.py"))
	} else {
		b.row("SimPy is not installed")
	}
	floor := b.plain("", "floor", 50_000_000)
	throughputs := b.race("ns/slot", append(contenders, contender{"floor: a random word", func() (float64, float64) {
		cost, _ := floor.run()
		return cost, 0
	}})...)
	b.agree(throughputs[:len(contenders)])
}

// reports gives osasim the design whose p10, p11 and quiet time are those of the plain loop.
func reports(b *bench) {
	const p10, p11, kappa = 0.124, 0.35, 8
	snr := root.Positive(func(snr float64) float64 {
		d := analytic.Detector{Samples: 8, SNR: snr}
		return p10 - d.FalseAlarm(d.Threshold(p11))
	}, 1)
	design := []string{
		"sensing.detector=energy", fmt.Sprint("sensing.kappa=", kappa), fmt.Sprint("sensing.snr=", 10*math.Log10(snr)),
		fmt.Sprint("sensing.detection=", distuv.Binomial{N: 40, P: p11}.Survival(kappa-1)),
		"sensing.overlap=reporting", fmt.Sprint("sensing.observe_time=", 100.0/12, "us"),
	}
	b.agree(b.race("ns/slot",
		append([]contender{b.plain("plain Go loop", "sensing-plain", 200_000)}, b.versions(3e6, design...)...)...))
	b.row("with drawn energies")
	b.race("ns/slot", b.versions(1e5, append(design, "sensing.draw=energy")...)...)
}

func macs(b *bench) {
	var contenders []contender
	for _, control := range []string{"dcc", "dcc-shared", "hcc"} {
		for _, scheme := range []string{"B1S0", "B0S0", "B0S1", "B1S1"} {
			if control != "hcc" || scheme[3] == '0' {
				contenders = append(contenders,
					b.engine(control+" "+scheme, 1e7, "mac.control="+control, "mac.scheme="+scheme))
			}
		}
	}
	b.race("ns/slot", contenders...)
}

func features(b *bench) {
	b.race("ns/slot", b.engine("saturated, no PU memory", 2e7),
		b.engine("log-normal PUs, mean_busy 50", 2e7, "pu.busy_law=lognormal", "pu.idle_law=lognormal",
			"pu.mean_busy=50"),
		b.engine("geometric PUs, mean_busy 10", 2e7, "pu.activity=0.285", "pu.mean_busy=10"),
		b.engine("the same in regimes of 100 slots", 2e7,
			"pu.regimes={next: [[0.995, 0.005], [0.01, 0.99]], start: [0.01, 0.2], stop: [0.1, 0.1]}"),
		b.engine("queues, 1 packet/s", 2e7, "su.arrival_rate=1"), b.engine("queues, overloaded", 2e7,
			"su.arrival_rate=1000"))
	b.row("")
	for _, slots := range []string{"1e6", "1e8"} {
		b.row("memory with queues, %s slots\t%.0f MB", slots,
			b.osasim("run", "large", "--set=su.arrival_rate=1", "--set=run.replicas=8",
				"--set=run.slots="+slots).megabytes)
	}
}

func scaling(b *bench) {
	b.race("ns/slot", b.engine("M = 12, N = 40", 2e7),
		b.engine("M = 120, N = 400", 4e6, "network.channels=120", "network.nodes=400"),
		b.engine("M = 1,200, N = 4,000", 6e5, "network.channels=1200", "network.nodes=4000"))
	b.row("M = 1,200")
	b.race("ns/slot", b.versions(6e5, "network.channels=1200", "network.nodes=4000")...)
}

// policies uses PUs with memory. Without it no choice is better than another, and none is run.
func policies(b *bench) {
	for _, size := range [][3]int{{12, 40, 5e6}, {1200, 4000, 3e5}} {
		for _, scheme := range []string{"B1S0", "B1S1"} {
			var contenders []contender
			for _, choice := range []string{
				"sensed-free", "longest-idle", "shortest-idle", "least-busy", "predictive",
			} {
				contenders = append(contenders,
					b.engine(fmt.Sprintf("M = %d, %s, %s", size[0], scheme, choice), float64(size[2]),
						fmt.Sprint("network.channels=", size[0]), fmt.Sprint("network.nodes=", size[1]),
						"mac.scheme="+scheme,
						"mac.channel_choice="+choice, "pu.mean_busy=50", "run.warmup=0", "run.replicas=1"))
			}
			b.race("ns/slot", contenders...)
		}
	}
}

func workers(b *bench) {
	for _, work := range [][]string{
		{"sweep", "--sweep=run.seed=1:60:1", "--set=run.slots=1e6"}, {"one point", "--set=run.precision=0.00007"},
	} {
		with := func(workers string) contender {
			return contender{work[0] + ", workers: " + workers, func() (float64, float64) {
				return b.osasim(append([]string{"run", "large", "--workers=" + workers},
					work[1:]...)...).seconds, 0
			}}
		}
		b.race("s", with("1"), with("2"))
	}
}
