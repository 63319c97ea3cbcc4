package store

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"sync"

	"github.com/osasim/osasim/internal/version"
	"github.com/osasim/osasim/results"
)

// A Reader finds the records and plans of one or more folders. It holds only
// where each record is. It is safe for concurrent use.
type Reader struct {
	Plans  []*Plan  // by folder, and the newest of each first
	Damage []string // the lines and files that could not be read, and were passed over

	paths  []string
	places map[results.PointID]place

	mu    sync.Mutex
	files map[int32]*os.File
}

type place struct {
	offset             int64
	file, size, engine int32
	checksum           uint32
}

// Open reads the campaigns in the folders, and changes nothing.
func Open(dirs ...string) (*Reader, error) {
	r := &Reader{places: map[results.PointID]place{}, files: map[int32]*os.File{}}
	in := bufio.NewReaderSize(nil, 1<<20)
	for _, dir := range dirs {
		if exists, err := Exists(dir); err != nil {
			return nil, err
		} else if !exists {
			return nil, Refuse("%s holds no campaign; make one with run --out", dir)
		}
		if err := r.readPlans(dir); err != nil {
			return nil, err
		}
		paths, err := list(dir, recordsDir, ".jsonl")
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			if err := r.index(path, in); err != nil {
				return nil, err
			}
		}
	}
	return r, nil
}

func (r *Reader) index(path string, in *bufio.Reader) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	in.Reset(f)
	file := int32(len(r.paths))
	r.paths = append(r.paths, path)
	for number, offset, last := 1, int64(0), false; !last; number++ {
		line, err := in.ReadSlice('\n')
		if errors.Is(err, bufio.ErrBufferFull) {
			var rest []byte
			line = bytes.Clone(line)
			rest, err = in.ReadBytes('\n')
			line = append(line, rest...)
		}
		last = errors.Is(err, io.EOF)
		if err != nil && !last {
			return fmt.Errorf("reading %s: %w", path, err)
		}
		start := offset
		offset += int64(len(line))
		line = bytes.TrimRight(line, "\r\n")
		if len(line) == 0 {
			continue
		}
		switch id, engine, err := inspect(line); {
		case errors.Is(err, errDamaged) && last:
			r.Damage = append(r.Damage, fmt.Sprintf("%s:%d: the last record is cut short", path, number))
		case errors.Is(err, errDamaged):
			r.Damage = append(r.Damage, fmt.Sprintf("%s:%d: %v", path, number, err))
		case err != nil:
			return fmt.Errorf("%s:%d: %w", path, number, err)
		default:
			// Between engines, the later wins. Processors may round differently, and then the
			// checksum decides, so that the order in which folders are given does not.
			now := place{
				start, file, int32(len(line)), int32(engine), crc32.ChecksumIEEE(line[len(line)-checksumSize:]),
			}
			old, ok := r.places[id]
			if !ok || cmp.Or(cmp.Compare(now.engine, old.engine), cmp.Compare(now.checksum, old.checksum)) > 0 {
				r.places[id] = now
			}
		}
	}
	return nil
}

// Len is the number of distinct points with a record.
func (r *Reader) Len() int { return len(r.places) }

// Has reports whether a point has a record.
func (r *Reader) Has(id results.PointID) bool {
	_, ok := r.places[id]
	return ok
}

// Foreign counts the records that another version of the engine made.
func (r *Reader) Foreign() (n int) {
	for _, p := range r.places {
		if p.engine != version.Engine {
			n++
		}
	}
	return n
}

// Get reads the record of a point that has one. A record from another version of
// the engine gains a warning that says so.
func (r *Reader) Get(id results.PointID) (*results.Record, error) {
	p := r.places[id]
	line, record := make([]byte, p.size), new(results.Record)
	err := r.readAt(line, p)
	if err == nil {
		err = record.UnmarshalJSON(line)
	}
	if err != nil {
		return nil, fmt.Errorf("reading point %s from %s: %w", id, r.paths[p.file], err)
	}
	if record.Engine != version.Engine {
		record.Warnings = append(record.Warnings, fmt.Sprintf("this result is from engine version %d, and this osasim "+
			"has version %d; it is kept, so run into a new folder to compute it afresh", record.Engine, version.Engine))
	}
	if record.Engine < 3 && len(record.Internal.Asked.Constrained) > 0 {
		record.Warnings = append(record.Warnings, "that engine's search under constraints could end far from the "+
			"best design, or just outside a limit; search again, into a new folder")
	}
	return record, nil
}

// A folder may hold more files than a process may have open.
const maxOpenFiles = 128

func (r *Reader) readAt(line []byte, p place) (err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	f := r.files[p.file]
	if f == nil {
		if len(r.files) >= maxOpenFiles {
			r.closeFiles()
		}
		if f, err = os.Open(r.paths[p.file]); err != nil {
			return err
		}
		r.files[p.file] = f
	}
	_, err = f.ReadAt(line, p.offset)
	return err
}

func (r *Reader) closeFiles() {
	for _, f := range r.files {
		_ = f.Close() // They were only read.
	}
	clear(r.files)
}

// Close frees the open files.
func (r *Reader) Close() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.closeFiles()
}
