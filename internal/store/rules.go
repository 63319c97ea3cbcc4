package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/osasim/osasim/internal/version"
	"github.com/osasim/osasim/results"
)

const rulesDir = "rules"

// A Probe is what a point did in a short run, under rules that a program has brought.
type Probe struct {
	Engine   int             `json:"engine"`
	Point    results.PointID `json:"point"`
	Rules    []string        `json:"rules"`    // as KEY=NAME
	Settings []string        `json:"settings"` // as KEY=VALUE
	Digest   string          `json:"digest"`
}

// SaveProbe keeps a probe.
func SaveProbe(dir string, p Probe) error {
	p.Engine = version.Engine
	text, err := json.Marshal(p)
	if err == nil {
		err = os.MkdirAll(filepath.Join(dir, rulesDir), 0o777)
	}
	if err != nil {
		return err
	}
	return writeAside(filepath.Join(dir, rulesDir, fmt.Sprintf("%s-%d.json", p.Point, p.Engine)), text, "")
}

// Probes lists those that this version of the engine made. One that is damaged is passed over.
func Probes(dir string) (probes []Probe, err error) {
	paths, err := list(dir, rulesDir, ".json")
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		var p Probe
		if json.Unmarshal(text, &p) == nil && p.Engine == version.Engine {
			probes = append(probes, p)
		}
	}
	return probes, nil
}
