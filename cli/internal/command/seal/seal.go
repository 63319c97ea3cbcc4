// Package seal writes files that osasim can later tell from any that the user wrote or edited.
// Each carries a checksum of itself, in a place that its format ignores.
package seal

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/osasim/osasim/internal/store"
)

// pngEnd is the size of the chunk that ends a PNG.
const pngEnd = 12

// stamp returns the seal of a body, and how many of the body's bytes follow it.
func stamp(path string, body []byte) (seal []byte, tail int) {
	digest := sha256.Sum256(body)
	text := fmt.Sprintf("osasim replaces this file only while it matches %x", digest[:8])
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		return []byte("<!-- " + text + " -->\n"), 0
	case ".pdf":
		return []byte("\n% " + text + "\n"), 0
	case ".png":
		chunk := []byte("tEXtComment\x00" + text)
		seal = append(binary.BigEndian.AppendUint32(nil, uint32(len(chunk)-4)), chunk...)
		return binary.BigEndian.AppendUint32(seal, crc32.ChecksumIEEE(chunk)), pngEnd
	}
	return []byte("# " + text + "\n"), 0
}

func sealed(path string, body []byte) []byte {
	seal, tail := stamp(path, body)
	at := max(0, len(body)-tail)
	return bytes.Join([][]byte{body[:at], seal, body[at:]}, nil)
}

// Check returns an error unless the file is missing, empty, or as Write left it.
func Check(path string) error {
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0 {
		return nil
	} else if err == nil && info.Size() < 1<<28 {
		data, _ := os.ReadFile(path) // What cannot be read is not ours.
		seal, tail := stamp(path, nil)
		if at := len(data) - tail - len(seal); at >= 0 &&
			bytes.Equal(data, sealed(path, append(data[:at:at], data[len(data)-tail:]...))) {
			return nil
		}
	}
	return fmt.Errorf("%s exists, and was written or edited by someone else; choose another name, "+
		"or give --force to replace it", path)
}

// Write replaces a file, whole or not at all.
func Write(path string, body []byte) error { return store.WriteFile(path, sealed(path, body)) }
