package steer

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/osasim/osasim/campaign/internal/point/pointtest"
)

// serve gives the reply to some frames, after the greeting. Channel 0 never has a PU, and channel 1 always.
func serve(t *testing.T, frames string, settings ...string) (string, error) {
	p := pointtest.Resolve(t, "model=decentralized network.nodes=2 network.channels=2 pu.activity=[0,1] sensing.detection=1 "+
		"sensing.false_alarm=0 run.horizon=3 "+strings.Join(settings, " "))
	s, err := New(p, nil, 1, false)
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	err = s.Serve(strings.NewReader(frames), &out)
	_, reply, _ := strings.Cut(out.String(), "\n")
	return reply, err
}

const first, second, rest = "\x00\x00\x00\x00", "\x01\x00\x00\x00", "\xff\xff\xff\xff"

func TestAStepTellsEachNodeItsOutcome(t *testing.T) {
	got, err := serve(t, "S"+first+second+"S"+first+first+"S"+rest+first)
	if want := "\x07\x00" + "\x03\x03" + "\x00\x07"; got != want || err != nil {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestABadFrameIsTheOtherProgramsFault(t *testing.T) {
	for want, frames := range map[string]string{
		"starts with":     "?",
		"ends after 4":    "S" + first,
		"picks channel 2": "S" + first + "\x02\x00\x00\x00",
		"episode ended":   strings.Repeat("S"+first+second, 4),
		"no slot":         "E",
	} {
		_, err := serve(t, frames)
		if _, ok := errors.AsType[FrameError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", frames, err, want)
		}
	}
}

func TestANodeLooksAndSendsApart(t *testing.T) {
	// The first node looks at both channels in turn, and sends on both. The second sends on the idle one unseen, later.
	frames := "L" + second + rest + "L" + first + rest + "T" + first + second + rest + rest + "T" + rest + rest + rest + first
	got, err := serve(t, frames, "sensing.looks=2", "su.width=2")
	if want := "\x00\x00" + "\x01\x00" + "\x07\x02\x00\x00" + "\x00\x00\x00\x06"; got != want || err != nil {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	if _, err := serve(t, "L"+first+rest+"L"+first+rest); err == nil || !strings.Contains(err.Error(), "raise sensing.looks") {
		t.Errorf("a look too many gives %v", err)
	}
}
