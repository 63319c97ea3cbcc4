package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var twoReadings = regexp.MustCompile(`the reading is a guess: .* give (.*); if not, try (.*)`)

// reading gives the channels, samples and mean activity of a file, and the flags of the two readings of any guess.
func reading(t *testing.T, path string, flags ...string) (found string, this, other []string) {
	t.Helper()
	out, said := succeed(t, append([]string{"fit", path, "--quiet", "--format=json"}, flags...)...)
	var channel struct{ Samples, Activity float64 }
	channels, sum := 0.0, 0.0
	for line := range strings.Lines(out) {
		check(t, json.Unmarshal([]byte(line), &channel))
		channels, sum = channels+1, sum+channel.Activity
	}
	if m := twoReadings.FindAllStringSubmatch(said, -1); len(m) > 1 {
		t.Errorf("%s has several warnings of its reading: %s", path, said)
	} else if m != nil {
		this, other = strings.Fields(m[0][1]), strings.Fields(m[0][2])
	}
	return fmt.Sprint(channels, " of ", channel.Samples, " at ", math.Round(1000*sum/channels)/1000), this, other
}

func TestAReadingIsKnownOrGuessedAloud(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		file, want string
		other      string // empty if the reading is known
	}{
		{"guesses/positive_db.csv", "24 of 400 at 0.626", "1 of 9600 at 0.626"},
		{"guesses/drifting_bin.csv", "12 of 60 at 0.069", ""},
		{"guesses/dash_column.csv", "1 of 600 at 0.323", ""},
		{"guesses/offset_header_repeats.csv", "200 of 3 at 0", "200 of 4 at 0.25"},
		{"guesses/channel_rows.csv", "16 of 12 at 0.365", ""},
		{"guesses/superframes.csv", "50 of 120 at 0.111", "1 of 6000 at 0.111"},
		{"guesses/scan_rssi_beside_noise.csv", "3 of 300 at 0.303", "3 of 300 at 0"},
		{"guesses/scanner_detected.csv", "4 of 150 at 0.463", "4 of 150 at 0"},
		{"guesses/hex_field.csv", "1 of 300 at 0.413", ""},
		{"captures/transposed.csv", "120 of 4 at 0.275", "4 of 120 at 0.275"},
		{"captures/frequency-row.csv", "4 of 120 at 0.275", "5 of 120 at 0.42"},
		{"captures/clean-sweep.csv", "", ""},
		{"captures/rf-explorer.csv", "", ""},
		{"captures/rtl_power_fftw.txt", "", ""},
		{"captures/seconds.csv", "", ""},
		{"fits/slow_load.txt", "", ""},
	} {
		path := "testdata/" + c.file
		got, this, other := reading(t, path)
		if c.want != "" && got != c.want || (this == nil) != (c.other == "") {
			t.Errorf("%s: got %s with the guess %q, want %s", c.file, got, this, c.want)
		}
		if this == nil {
			continue
		}
		for want, flags := range map[string][]string{got: this, c.other: other} {
			if got, again, _ := reading(t, path, flags...); got != want || again != nil {
				t.Errorf("%s %q: got %s with the guess %q, want %s", c.file, flags, got, again, want)
			}
		}
	}
}

func TestAWrittenReplayGuessesNothing(t *testing.T) {
	t.Parallel()
	files := []string{"guesses/scanner_detected.csv", "captures/frequency-row.csv", "captures/events-by-channel.csv"}
	for _, file := range files {
		out := filepath.Join(t.TempDir(), "band.yaml")
		succeed(t, "fit", "testdata/"+file, "--out="+out, "--traffic=laws")
		replay := "model: sensing\npu:\n"
		for _, m := range regexp.MustCompile(`(?m)^  # ([a-z_]+: .*)`).FindAllStringSubmatch(readText(t, out), -1) {
			replay += "  " + m[1] + "\n"
		}
		check(t, os.WriteFile(out, []byte(replay), 0o600))
		if _, said := succeed(t, "solve", out); strings.Contains(said, "warning") || !strings.Contains(said, "Read as") {
			t.Errorf("%s: %s", file, said)
		}
	}
}
