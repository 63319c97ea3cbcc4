// Package store keeps a campaign in a folder. docs/campaigns.md describes the format.
//
// No file is ever changed in place. Records are appended to a file that only one
// process writes, and all else is written aside and renamed, so a crash can cost
// at most the line being written, and the folder is safe on a shared file system.
package store

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/robustio"
)

// Format is the version of the folder's layout and of its records.
const Format = 1

const (
	markerFile = "osasim.json"
	recordsDir = "records"
	plansDir   = "plans"
	stateDir   = "state"
	locksDir   = "locks"
	tempPrefix = ".osasim-"
)

type marker struct {
	Format int `json:"format"`
}

// A RefusedError says that a folder must not be used as asked. Nothing in it has been touched.
type RefusedError struct{ reason string }

func (e *RefusedError) Error() string { return e.reason }

// Refuse returns a [RefusedError].
func Refuse(format string, args ...any) error { return &RefusedError{fmt.Sprintf(format, args...)} }

// Exists reports whether dir holds a campaign. It returns false if dir is missing
// or empty, and an error if it holds anything else.
func Exists(dir string) (bool, error) {
	// The listing comes first: whoever starts a campaign writes the marker before
	// all else, so anything listed here has a marker by the time we look.
	entries, listErr := os.ReadDir(dir)
	text, err := os.ReadFile(filepath.Join(dir, markerFile))
	if err == nil {
		var m marker
		if json.Unmarshal(text, &m) != nil || m.Format < 1 {
			return false, Refuse("%s is damaged; if this folder is a campaign, write {\"format\":%d} into it",
				filepath.Join(dir, markerFile), Format)
		}
		if m.Format > Format {
			return false, Refuse("%s has format %d, which is newer than this osasim's %d; upgrade osasim", dir,
				m.Format, Format)
		}
		return true, nil
	}
	if listErr != nil && !errors.Is(listErr, fs.ErrNotExist) {
		return false, Refuse("%s cannot be used as a campaign folder: %v", dir, listErr)
	}
	if !errors.Is(err, fs.ErrNotExist) {
		return false, err
	}
	for _, kept := range []struct{ sub, ending string }{{recordsDir, ".jsonl"}, {plansDir, ".json"}} {
		listed := slices.ContainsFunc(entries, func(e os.DirEntry) bool { return e.Name() == kept.sub })
		if paths, _ := list(dir, kept.sub, kept.ending); listed && len(paths) > 0 {
			return false, Refuse("%s has the %s of a campaign, but has lost its %s; to get them back, "+
				"write {\"format\":%d} into %s", dir, kept.sub, markerFile, Format, filepath.Join(dir, markerFile))
		}
	}
	for _, e := range entries {
		name := e.Name()
		if !strings.HasPrefix(name, tempPrefix) && name != ".DS_Store" && name != "lost+found" &&
			!isTaskLogs(dir, name) {
			return false, Refuse("%s holds other things, such as %q, and no campaign; choose a new or empty folder",
				dir, name)
		}
	}
	return false, nil
}

var taskLog = regexp.MustCompile(`^\d+_\d+\.log$`)

// isTaskLogs is true of the folder that a Slurm task makes before osasim starts.
func isTaskLogs(dir, name string) bool {
	logs, err := os.ReadDir(filepath.Join(dir, name))
	return name == "logs" && err == nil && !slices.ContainsFunc(logs, func(e os.DirEntry) bool {
		return !taskLog.MatchString(e.Name())
	})
}

// Create makes dir a campaign folder, unless it is one.
func Create(dir string) error {
	if exists, err := Exists(dir); exists || err != nil {
		return err
	}
	text, err := json.Marshal(marker{Format})
	if err != nil {
		return err
	}
	return WriteFile(filepath.Join(dir, markerFile), append(text, '\n'))
}

// WriteFile replaces a file whole or not at all, and makes its folder if need be.
func WriteFile(path string, data []byte) error { return writeAside(path, data, "") }

// writeAside starts the name of its temporary file with the tag.
func writeAside(path string, data []byte, tag string) error {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	temp := filepath.Join(dir, tempPrefix+tag+rand.Text())
	f, err := os.Create(temp)
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	if err = cmp.Or(err, f.Sync(), f.Close()); err == nil {
		err = robustio.Rename(temp, path) // On Windows it retries while a reader or scanner holds the file.
	}
	if err != nil {
		_ = os.Remove(temp) // The first error is the one that matters.
		return fmt.Errorf("writing %s: %w", path, err)
	}
	syncDir(dir)
	return nil
}

// syncDir makes a new name survive a power cut, on the systems that allow it.
func syncDir(dir string) {
	if d, err := os.Open(dir); err == nil {
		_, _ = d.Sync(), d.Close()
	}
}

// list returns the files of a subfolder with that ending, by name.
func list(dir, sub, ending string) (paths []string, err error) {
	entries, err := os.ReadDir(filepath.Join(dir, sub))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, e := range entries {
		if strings.HasSuffix(e.Name(), ending) && !strings.HasPrefix(e.Name(), ".") {
			paths = append(paths, filepath.Join(dir, sub, e.Name()))
		}
	}
	return paths, err
}
