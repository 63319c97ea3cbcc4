package estimate

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"

	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/internal/breach"
	"github.com/osasim/osasim/sim"
)

// Probe runs a point for some slots, on draws that are the same for all points, and gives a digest of what it counted.
// Two points, or two builds, have the same digest only if their rules did the same in those slots.
func Probe(resolved *point.Point, slots int64) (digest string, err error) {
	broken := breach.Guard(func() {
		var p *profile
		if p, err = newProfile(resolved); err != nil {
			return
		}
		c := sim.New(p.withMAC(p.config, loading{}, ownLengths), "probe").Run(slots)
		sum := sha256.Sum256(fmt.Append(nil, c.PUs, c.Verdicts, c.Internal.Machine, p.Layout, p.Quality.QuietTime, p.Capacity))
		digest = hex.EncodeToString(sum[:8])
	})
	return digest, cmp.Or(broken, err)
}
