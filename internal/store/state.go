package store

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/osasim/osasim/internal/version"
	"github.com/osasim/osasim/results"
)

func statePath(dir string, id results.PointID) string {
	return filepath.Join(dir, stateDir, id.String()+".state")
}

func stateHeader(id results.PointID, state []byte) []byte {
	return fmt.Appendf(nil, "osasim state, engine %d, point %s, crc32 %08x", version.Engine, id,
		crc32.ChecksumIEEE(state))
}

// SaveState keeps the state of an unfinished point.
func SaveState(dir string, id results.PointID, state []byte) error {
	return writeAside(statePath(dir, id), append(append(stateHeader(id, state), '\n'), state...), id.String()+"-")
}

// DropHalfWritten removes the temporary files that kills have left of the states of some points. No other process may
// be computing those. A file that names no point counts as one of point 0.
func DropHalfWritten(dir string, ours func(results.PointID) bool) {
	entries, _ := os.ReadDir(filepath.Join(dir, stateDir)) // What stays behind does no harm.
	for _, e := range entries {
		name, temporary := strings.CutPrefix(e.Name(), tempPrefix)
		tag, _, _ := strings.Cut(name, "-")
		var id results.PointID
		if id.UnmarshalText([]byte(tag)) != nil {
			id = 0
		}
		if temporary && ours(id) {
			_ = os.Remove(filepath.Join(dir, stateDir, e.Name()))
		}
	}
}

// ErrUnusableState is wrapped by the error for a state that is damaged, or from
// another version of the engine.
var ErrUnusableState = errors.New("the saved state is damaged or from another engine version, " +
	"so its point starts afresh")

// LoadState returns the saved state of a point, or nil if it has none.
func LoadState(dir string, id results.PointID) ([]byte, error) {
	data, err := os.ReadFile(statePath(dir, id))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	header, state, _ := bytes.Cut(data, []byte("\n"))
	if !bytes.Equal(header, stateHeader(id, state)) {
		return nil, fmt.Errorf("%s: %w", statePath(dir, id), ErrUnusableState)
	}
	return state, nil
}

// DropState removes the state of a point that has finished. One that stays behind
// does no harm, so errors do not matter.
func DropState(dir string, id results.PointID) { _ = os.Remove(statePath(dir, id)) }

// States returns the points that have a saved state.
func States(dir string) (map[results.PointID]bool, error) {
	paths, err := list(dir, stateDir, ".state")
	ids := map[results.PointID]bool{}
	for _, path := range paths {
		var id results.PointID
		if name := filepath.Base(path); id.UnmarshalText([]byte(name[:len(name)-len(".state")])) == nil {
			ids[id] = true
		}
	}
	return ids, err
}
