package estimate

import "testing"

// The engine's short cuts for alike channels are wrong for any others.
func TestChannelsAreAlikeOnlyIfNothingTellsThemApart(t *testing.T) {
	for _, c := range []struct {
		alike    bool
		settings []string
	}{
		{true, nil},
		{true, []string{"pu.activity=[0.2,0.2,0.2]"}},
		{true, []string{"sensing.detector=energy", "sensing.groups=2"}},
		{false, []string{"pu.activity=[0.2,0.2,0.3]"}},
		{false, []string{"pu.mean_busy=5"}},
		{false, []string{"pu.idle_law=uniform"}},
		{false, []string{"sensing.detector=energy", "sensing.groups=2", "network.nodes=13"}},
		{false, []string{"pu.trace=" + writeTrace(t, "0\n1\n0\n")}},
	} {
		if alike := resolve(t, c.settings...).Setup().ChannelsAlike; alike != c.alike {
			t.Errorf("%v: alike is %t", c.settings, alike)
		}
	}
}
