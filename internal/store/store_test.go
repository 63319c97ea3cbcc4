package store

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/osasim/osasim/internal/version"
	"github.com/osasim/osasim/results"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func record(id results.PointID, engine int) *results.Record {
	return &results.Record{
		Point: id, Engine: engine, Metrics: []results.Metric{
			{Name: results.Throughput, Estimate: new(float64(id) + 0.25)},
		},
	}
}

func write(t *testing.T, dir string, records ...*results.Record) (path string) {
	t.Helper()
	check(t, Create(dir))
	w, err := NewWriter(dir, 0, 1, func(err error) { t.Error(err) }, nil)
	check(t, err)
	for _, r := range records {
		check(t, w.Append(r))
	}
	check(t, w.Close())
	return w.path
}

// Whatever byte is cut off or changed, what is read is right, and what is lost is named.
func TestDamageNeverGivesAWrongRecord(t *testing.T) {
	dir := t.TempDir()
	path := write(t, dir, record(1, version.Engine), record(2, version.Engine), record(3, version.Engine))
	whole, err := os.ReadFile(path)
	check(t, err)
	for i := range whole {
		flipped := bytes.Clone(whole)
		flipped[i] ^= 1
		line := bytes.Count(whole[:i], []byte("\n")) + 1
		for kind, text := range [][]byte{whole[:i], flipped} {
			check(t, os.WriteFile(path, text, 0o600))
			r, err := Open(dir)
			check(t, err)
			ids, _ := r.All()
			for _, id := range ids {
				if got, err := r.Get(id); err != nil || *got.Metrics[0].Estimate != float64(id)+0.25 {
					t.Fatalf("byte %d: got %+v, %v", i, got, err)
				}
			}
			r.Close()
			named := len(r.Damage) == 1 && strings.HasPrefix(r.Damage[0], fmt.Sprintf("%s:%d: ", path, line))
			atLineEnd := i == 0 || whole[i] == '\n' || whole[i-1] == '\n'
			if len(ids) < line-1 || !named && (kind == 1 || !atLineEnd) {
				t.Fatalf("byte %d of line %d: read %v, reported %q", i, line, ids, r.Damage)
			}
		}
	}
}

func TestOtherEnginesAreKeptAndFlagged(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, record(1, version.Engine-1), record(2, version.Engine-1), record(2, version.Engine))
	r, err := Open(dir)
	check(t, err)
	defer r.Close()
	old, _ := r.Get(1)
	current, _ := r.Get(2)
	if r.Foreign() != 1 || len(old.Warnings) != 1 || len(current.Warnings) != 0 {
		t.Errorf("got %+v and %+v", old, current)
	}
}

func TestForeignFoldersAreLeftUntouched(t *testing.T) {
	for name, text := range map[string]string{"thesis.tex": "", markerFile: `{"format":99}`} {
		dir := t.TempDir()
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
		_, refused := errors.AsType[*RefusedError](Create(dir))
		if entries, _ := os.ReadDir(dir); !refused || len(entries) != 1 {
			t.Errorf("a folder with %s was not refused, or now holds %v", name, entries)
		}
	}
}

func TestConcurrentShardsCooperateAndOthersAreRefused(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	writers := make([]*Writer, 200)
	var group sync.WaitGroup
	for i := range writers {
		group.Go(func() {
			err := Create(dir)
			if err == nil {
				writers[i], err = NewWriter(dir, i, len(writers), func(error) {}, func(string) {})
			}
			if err == nil {
				err = writers[i].Append(record(results.PointID(i), version.Engine))
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if t.Failed() {
		return
	}
	for _, count := range []int{len(writers), 1} {
		if _, err := NewWriter(dir, 0, count, nil, nil); err == nil ||
			!strings.Contains(err.Error(), "another osasim") {
			t.Errorf("shard 0/%d: got %v", count, err)
		}
	}
	for _, w := range writers {
		check(t, w.Close())
	}
	write(t, dir)
	r, err := Open(dir)
	check(t, err)
	defer r.Close()
	for i := range writers {
		if _, err := r.Get(results.PointID(i)); err != nil || !r.Has(results.PointID(i)) ||
			len(r.files) > maxOpenFiles {
			t.Fatalf("record %d: %v, with %d files open", i, err, len(r.files))
		}
	}
}

func TestDamagedStateIsNotUsed(t *testing.T) {
	dir := t.TempDir()
	check(t, SaveState(dir, 7, []byte("state\nof 7")))
	if state, err := LoadState(dir, 7); string(state) != "state\nof 7" || err != nil {
		t.Errorf("got %q, %v", state, err)
	}
	check(t, os.WriteFile(statePath(dir, 7), append(stateHeader(7, []byte("a")), "\nb"...), 0o600))
	if _, err := LoadState(dir, 7); !errors.Is(err, ErrUnusableState) {
		t.Errorf("got %v", err)
	}
}

// NFS refuses an exclusive lock on a file that is open only for reading.
func TestTheLockIsOpenForWriting(t *testing.T) {
	dir, found := t.TempDir(), false
	unlock, err := lock(dir, 0, 1, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer unlock()
	open, _ := filepath.Glob("/proc/self/fd/*")
	for _, path := range open {
		if target, _ := os.Readlink(path); strings.HasSuffix(target, "0-of-1.lock") {
			info, err := os.Lstat(path) // The link's mode is that of the descriptor.
			found = err == nil && info.Mode()&0o200 != 0
		}
	}
	if len(open) == 0 {
		t.Skip("this system does not show its open files")
	} else if !found {
		t.Error("the lock file is not open for writing")
	}
}

func TestAFailureToLockIsSaid(t *testing.T) {
	dir, said := t.TempDir(), ""
	if err := os.MkdirAll(filepath.Join(dir, locksDir, "0-of-1.lock"), 0o700); err != nil {
		t.Fatal(err)
	}
	if _, err := lock(dir, 0, 1, func(note string) { said = note }); err != nil ||
		!strings.Contains(said, "cannot be locked") {
		t.Errorf("got %v, and %q", err, said)
	}
}
