package store

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/osasim/osasim/results"
)

// A Writer appends records to a file of its own. It is safe for concurrent use.
type Writer struct {
	path   string
	unlock func()
	failed func(error)
	stop   chan struct{}
	syncer sync.WaitGroup

	mu    sync.Mutex
	file  *os.File // made on the first record, so that a run with nothing to do leaves no trace
	dirty bool
	err   error
}

const syncInterval = 500 * time.Millisecond

// NewWriter claims shard index of count in a campaign folder. It refuses if
// another process may be computing the same points. If syncing to disk fails in
// the background, failed is told at once.
func NewWriter(dir string, index, count int, failed func(error), note func(string)) (*Writer, error) {
	unlock, err := lock(dir, index, count, note)
	if err != nil {
		return nil, err
	}
	name := fmt.Sprintf("%s-%d-%s.jsonl", time.Now().UTC().Format("20060102T150405"), index,
		strings.ToLower(rand.Text()[:8]))
	w := &Writer{path: filepath.Join(dir, recordsDir, name), unlock: unlock, failed: failed, stop: make(chan struct{})}
	w.syncer.Go(func() {
		ticker := time.NewTicker(syncInterval)
		defer ticker.Stop()
		for {
			select {
			case <-w.stop:
				return
			case <-ticker.C:
				w.sync()
			}
		}
	})
	return w, nil
}

// Append hands a record to the operating system at once, so that it survives the
// end of this process. It reaches the disk within a second.
func (w *Writer) Append(r *results.Record) error {
	line, err := encode(r)
	if err != nil {
		return err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.err == nil && w.file == nil {
		w.err = w.create()
	}
	// After a failed write the file may end in half a line, so nothing may follow.
	if w.err == nil {
		_, w.err = w.file.Write(line)
		w.dirty = true
	}
	return w.failure()
}

func (w *Writer) create() (err error) {
	dir := filepath.Dir(w.path)
	if err = os.MkdirAll(dir, 0o777); err == nil {
		w.file, err = os.OpenFile(w.path, os.O_WRONLY|os.O_CREATE|os.O_EXCL|os.O_APPEND, 0o666)
	}
	syncDir(dir)
	syncDir(filepath.Dir(dir))
	return err
}

func (w *Writer) failure() error {
	if w.err != nil {
		return fmt.Errorf("storing results: %w; what was stored before is safe, "+
			"so mend that and run the same command again", w.err)
	}
	return nil
}

// sync does not hold the lock while the disk works, so that workers go on.
func (w *Writer) sync() {
	w.mu.Lock()
	file, dirty := w.file, w.dirty
	w.dirty = false
	w.mu.Unlock()
	if !dirty {
		return
	}
	if err := file.Sync(); err != nil {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.err = cmp.Or(w.err, err)
		w.failed(w.failure())
	}
}

// Close syncs the file, frees the shard, and returns the first error of any write.
func (w *Writer) Close() error {
	close(w.stop)
	w.syncer.Wait()
	w.sync()
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.file != nil {
		w.err = cmp.Or(w.err, w.file.Close())
	}
	w.unlock()
	return w.failure()
}

// Sync puts all records so far on the disk.
func (w *Writer) Sync() error {
	w.mu.Lock()
	w.dirty = w.file != nil // The background may be halfway through a sync.
	w.mu.Unlock()
	w.sync()
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.failure()
}
