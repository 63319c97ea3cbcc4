package scenarios

import (
	"cmp"
	"strings"
	"testing"
)

func TestHabitsGetAWarningAndKeepTheirMeaning(t *testing.T) {
	for _, c := range []struct {
		file, sweep string
		points      int
		want        string
	}{
		{sweep: "pu.activity=0:0.1:0.9", points: 1, want: "write 0:0.9:0.1"},
		{sweep: "network.nodes=2:2:10", points: 1, want: "write 2:10:2"},
		{sweep: "sensing.snr=-20:2:10", points: 3, want: "write -20:10:2"},
		{sweep: "sensing.snr=-10:5:15", points: 2, want: "write -10:15:5"},
		{sweep: "network.slot=1ms:1ms:5ms", points: 1, want: "write 1ms:5ms:1ms"},
		{sweep: "pu.activity=0:0.9:10", points: 1, want: "{from: 0, to: 0.9, points: 10}"},
		{sweep: "pu.activity=[0.1,0.2,0.3]", points: 1, want: "leave out its brackets"},
		{sweep: "pu.activity=0:0.9:0.1", points: 10},
		{sweep: "pu.activity=0:0.9:0.2", points: 5},
		{sweep: "sensing.snr=-20:10:5", points: 7},
		{sweep: "run.seed=1:1:1", points: 1},
		{file: "optimize: {vary: {mac.access_probability: [0.01, 0.5]}}", points: 1, want: "{from: 0.01, to: 0.5}"},
		{file: "optimize: {vary: {mac.access_probability: 0:0.1:0.9}}", points: 1, want: "write 0:0.9:0.1"},
		{file: `optimize: {vary: {mac.access_probability: "0.01,0.5"}}`, points: 1},
		{file: "optimize: {vary: {sensing.kappa: [1, 2], mac.scheme: [B0S0, B1S0]}}", points: 1},
		{file: "optimize: {vary: {pu.activity: [0.1, 0.5]}}", sweep: "pu.activity=0.1,0.2", points: 2},
	} {
		s, err := Read(strings.NewReader(cmp.Or(c.file, "name: x")), "x.yaml", Overrides{Sweep: strings.Fields(c.sweep)})
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(s.Warnings(), "\n"); s.Len() != c.points || !strings.Contains(got, c.want) ||
			c.want == "" && got != "" {
			t.Errorf("%+v gives %d points, and the warning %q", c, s.Len(), got)
		}
	}
	_, err := LoadBuiltin("small", Overrides{Sweep: []string{"network.nodes=10:5:50"}})
	if err == nil || !strings.Contains(err.Error(), "is 10:50:5") {
		t.Errorf("got %v", err)
	}
}
