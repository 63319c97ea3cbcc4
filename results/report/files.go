package report

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/osasim/osasim/internal/store"
)

// A file is one of those that make up a report.
type file struct {
	name string
	data []byte
}

// ledger lists the checksum of each file that a report has written into its folder.
const ledger = ".osasim-report"

// errNotOurs makes the error for a file that a report would replace, but did not write.
func errNotOurs(path string) error {
	return store.Refuse("%s exists, and was written or edited by someone else; choose another --out, "+
		"or give --force to replace it", path)
}

func entryFor(f file) string { return fmt.Sprintf("%x %s\n", sha256.Sum256(f.data), f.name) }

// writeFiles writes nothing unless it may replace all the files.
func writeFiles(out string, files []file, force bool) error {
	known, _ := os.ReadFile(filepath.Join(out, ledger)) // Without one, nothing is known.
	// The first release kept no ledger. Its page says who drew it, and links to the rest.
	page, _ := os.ReadFile(filepath.Join(out, "index.html"))
	early := known == nil && bytes.Contains(page, []byte("<footer><p>Drawn by osasim "))
	entries := map[string]bool{}
	for entry := range strings.Lines(string(known)) {
		entries[entry] = true
	}
	for _, f := range files {
		path := filepath.Join(out, f.name)
		old, err := os.ReadFile(path)
		ours := errors.Is(err, fs.ErrNotExist) || err == nil && (len(old) == 0 || bytes.Equal(old, f.data)) ||
			entries[entryFor(file{f.name, old})] ||
			early && (f.name == "index.html" || bytes.Contains(page, []byte(`href="`+f.name+`"`)))
		if !ours && !force {
			return errNotOurs(path)
		}
		// The old file's entry counts too, in case the new one is never written.
		if err == nil && ours {
			entries[entryFor(file{f.name, old})] = true
		}
		entries[entryFor(f)] = true
	}
	list := strings.Join(slices.Sorted(maps.Keys(entries)), "")
	for _, f := range append([]file{{ledger, []byte(list)}}, files...) {
		if err := store.WriteFile(filepath.Join(out, f.name), f.data); err != nil {
			return err
		}
	}
	return nil
}
