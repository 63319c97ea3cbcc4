package store

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"regexp"
	"strconv"

	"github.com/osasim/osasim/results"
)

// A line is the record's JSON object, with the format as its first member and a
// checksum of all that precedes it as the last. Without the checksum, a damaged
// digit would be a valid record with a wrong number.
const checksumSize = len(`,"crc32":"00000000"}`)

func checksum(body []byte) []byte {
	return fmt.Appendf(nil, `,"crc32":"%08x"}`, crc32.ChecksumIEEE(body))
}

func encode(r *results.Record) ([]byte, error) {
	object, err := r.MarshalJSON()
	if err != nil {
		return nil, err
	}
	line := fmt.Appendf(make([]byte, 0, len(object)+64), `{"format":%d,`, Format)
	line = append(line, object[1:len(object)-1]...)
	return append(append(line, checksum(line)...), '\n'), nil
}

var (
	errDamaged = errors.New("the record is damaged")
	lineHead   = regexp.MustCompile(`^\{"format":(\d+),(?:"point":"([0-9a-f]{16})","engine":(\d+),)?`)
)

// inspect checks a line, without its line end, and reads its first members.
func inspect(line []byte) (id results.PointID, engine int, err error) {
	body := line[:max(0, len(line)-checksumSize)]
	m := lineHead.FindSubmatch(body[:min(len(body), 80)])
	if m == nil || !bytes.Equal(line[len(body):], checksum(body)) {
		return 0, 0, errDamaged
	}
	if format, _ := strconv.Atoi(string(m[1])); format > Format {
		return 0, 0, Refuse("the record has format %d, which is newer than this osasim's %d; upgrade osasim", format,
			Format)
	}
	if engine, err = strconv.Atoi(string(m[3])); err != nil || id.UnmarshalText(m[2]) != nil {
		return 0, 0, errDamaged
	}
	return id, engine, nil
}
