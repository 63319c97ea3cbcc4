package campaign

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/osasim/osasim/internal/program"
)

func stepper(t testing.TB) *Campaign {
	c, err := New(t.Context(), load(t, "small", "model=decentralized", "network.nodes=2", "run.horizon=3", "pu.activity=[0,0,1]",
		"sensing.detection=1", "sensing.false_alarm=0", "mac.feedback=meeting"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func picks(channels ...int32) string {
	frame, _ := binary.Append([]byte("S"), binary.LittleEndian, channels)
	return string(frame)
}

const resetFrame = "R\x07\x00\x00\x00\x00\x00\x00\x00"

func TestFrames(t *testing.T) {
	three := picks(0, 1) + picks(1, 1) + picks(2, -1)
	const replies = "\x07\x07\x00\x00\x01" + "\x0b\x0b\x00\x00\x01" + "\x00\x00\x00\x00\x01"
	for _, c := range []struct{ in, reply, fault string }{
		{"", "", ""}, {three + resetFrame + three, replies + replies, ""},
		{three + picks(0, 1), replies, "frame 4: the episode ended"}, {picks(0, 3), "", "node 1 of replica 0 picks channel 3"},
		{picks(-2, 0), "", "picks channel -2"}, {picks(0), "", "ends after 4 of the 8 bytes"}, {"R", "", "ends after 0"},
		{"0 1\n", "", "not with S, L, T"}, {"E", "", "no slot"},
	} {
		var out strings.Builder
		err := stepper(t).step(strings.NewReader(c.in), &out, 1, true)
		_, reply, _ := strings.Cut(out.String(), "\n")
		if reply != c.reply || errors.Is(err, program.ErrFrame) != (c.fault != "") ||
			!strings.Contains(fmt.Sprint(err), c.fault) {
			t.Errorf("%q gives %q and %v", c.in, reply, err)
		}
	}
}

func FuzzFrames(f *testing.F) {
	f.Add(picks(0, 1) + "E" + resetFrame + picks(2, -1))
	c := stepper(f)
	f.Fuzz(func(t *testing.T, frames string) {
		if err := c.step(strings.NewReader(frames), io.Discard, 1, true); err != nil && !errors.Is(err, program.ErrFrame) {
			t.Error(err)
		}
	})
}
