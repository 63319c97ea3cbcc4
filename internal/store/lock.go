package store

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// lock claims a shard. Different shards of one split work side by side, and any
// other pair of runs is refused. The operating system frees the lock when the
// process ends, however it ends.
//
// The lock only saves work: two runs of one point write the same digits to
// different files. So a file system without locks is used without, and note is told.
func lock(dir string, index, count int, note func(string)) (unlock func(), err error) {
	if err := os.MkdirAll(filepath.Join(dir, locksDir), 0o777); err != nil {
		return nil, err
	}
	busy := func(path string) error {
		return Refuse("another osasim is running in %s (shard %s); wait for it, stop it, "+
			"or give each run its own --shard I/N with one N", dir, shardOf(path))
	}
	split := fmt.Sprintf("-of-%d.lock", count)
	// NFS grants an exclusive lock only on a file that is open for writing.
	own := flock.New(filepath.Join(dir, locksDir, fmt.Sprint(index, split)), flock.SetPermissions(0o666),
		flock.SetFlag(os.O_CREATE|os.O_RDWR))
	// Someone may be holding it for an instant, to see whether it is held. Tries are counted, since
	// on a busy node a deadline could pass before the first.
	locked, err := own.TryLock()
	for try := 0; !locked && err == nil && try < 15; try++ {
		time.Sleep(20 * time.Millisecond)
		locked, err = own.TryLock()
	}
	if !locked && err == nil {
		return nil, busy(own.Path())
	} else if err != nil {
		note(fmt.Sprintf("%s cannot be locked (%v), so nothing stops a second run from computing the same points; "+
			"the results stay safe", dir, err))
	}
	unlock = func() { _ = own.Unlock() } // The end of the process frees it too.
	paths, err := list(dir, locksDir, ".lock")
	for _, path := range paths {
		if !strings.HasSuffix(path, split) && held(path) {
			err = busy(path)
		}
	}
	if err != nil {
		unlock()
	}
	return unlock, err
}

func shardOf(path string) string {
	return strings.Replace(strings.TrimSuffix(filepath.Base(path), ".lock"), "-of-", "/", 1)
}

func held(path string) bool {
	probe := flock.New(path, flock.SetFlag(os.O_RDONLY))
	free, err := probe.TryRLock()
	_ = probe.Unlock() // The end of the process frees it too.
	return err == nil && !free
}

// Running lists the shards that a live process holds, as I/N.
func Running(dir string) (shards []string, err error) {
	paths, err := list(dir, locksDir, ".lock")
	for _, path := range paths {
		if held(path) {
			shards = append(shards, shardOf(path))
		}
	}
	return shards, err
}
