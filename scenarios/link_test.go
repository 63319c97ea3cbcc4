package scenarios

import "testing"

func linked(formula string) (*Point, error) {
	s, err := LoadBuiltin("small", Overrides{Link: []string{"network.nodes=" + formula}})
	if err != nil {
		return nil, err
	}
	return s.Point(0)
}

func FuzzLink(f *testing.F) {
	for _, formula := range []string{"4 * network.channels", "max(2, round(1 / pu.activity))", "network.nodes", "1/0", "-(3"} {
		f.Add(formula)
	}
	f.Fuzz(func(t *testing.T, formula string) {
		if p, err := linked(formula); err == nil && (p.Nodes < 2 || p.Nodes > maxNetwork) {
			t.Errorf("%q gives %d nodes", formula, p.Nodes)
		}
	})
}
