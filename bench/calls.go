package main

import (
	"cmp"
	"fmt"
	"os/exec"
	"strconv"
)

// calls times the last row of calls-limit.csv, per call.
func calls(b *bench) {
	const count = 1e7
	osasim := func(name string, slot, scale float64) contender {
		args := []string{"run", "calls", "--workers=1"}
		for _, s := range []string{
			fmt.Sprint("network.channels=", 30*scale), "pu.width=3", "mac.guard=1", fmt.Sprint("pu.arrival_rate=", 0.05*scale),
			"pu.mean_busy=100s", fmt.Sprint("su.arrival_rate=", 4*scale), "su.holding_time=3s",
			fmt.Sprint("network.slot=", slot, "us"),
			fmt.Sprintf("run.slots=%.0f", count/(4*scale)*1e6/slot), "run.replicas=8",
		} {
			args = append(args, "--set="+s)
		}
		return contender{name, func() (float64, float64) { return b.osasim(args...).seconds / count * 1e9, 0 }}
	}
	contenders := []contender{osasim("slots of 1 ms", 1000, 1), osasim("slots of 1 us", 1, 1),
		osasim("ten times as large", 1000, 10)}
	if python, found := pythonWithSimPy(); found {
		contenders = append(contenders, contender{"SimPy", func() (float64, float64) {
			out, err := exec.Command(python, "bench/baselines/calls_simpy.py", strconv.Itoa(300_000)).Output()
			var blocking, cost float64
			_, unread := fmt.Sscan(string(out), &blocking, &cost)
			b.err = cmp.Or(b.err, err, unread)
			return cost, 0
		}})
	}
	b.race("ns/call", contenders...)
}

func pythonWithSimPy() (python string, found bool) {
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(python, "-c", "import simpy").Run() == nil {
			return python, true
		}
	}
	return "", false
}
