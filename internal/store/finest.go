package store

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"

	"github.com/osasim/osasim/results"
)

// SetsEffort reports whether a key only says how long a point runs.
func SetsEffort(key string) bool {
	return key == "run.precision" || key == "run.max_slots" || key == "run.slots"
}

// Finest keeps one of the records that differ only in how long they ran: that of the finest precision, and then of the
// most slots.
func (r *Reader) Finest(ids []results.PointID) ([]results.PointID, error) {
	type candidate struct {
		id        results.PointID
		precision float64
		slots     int64
	}
	best, dropped := map[[sha256.Size]byte]candidate{}, map[results.PointID]bool{}
	for _, id := range ids {
		if !r.Has(id) {
			continue
		}
		record, err := r.Get(id)
		if err != nil {
			return nil, err
		} else if hasOnlyColumns(record) || record.Question == results.Against { // Its keys do not say all that was asked.
			continue
		}
		rest := fmt.Appendln(nil, record.Capture, record.Rank, record.Question, record.Param(results.BaselineColumn), record.Seed)
		for _, p := range record.Params {
			if !SetsEffort(p.Key) && p != defaults()[p.Key] { // A key may be newer than the record.
				rest = fmt.Appendln(rest, p.Key, p.Text)
			}
		}
		now := candidate{id: id, slots: record.Slots}
		if !record.Param("run.slots").Numeric { // A fixed length overrules the precision.
			now.precision, _ = strconv.ParseFloat(record.Param("run.precision").Text, 64)
		}
		key := sha256.Sum256(rest)
		if old, seen := best[key]; seen {
			byPrecision := old.precision > 0 && now.precision > 0 && old.precision != now.precision
			if byPrecision && old.precision < now.precision || !byPrecision && old.slots >= now.slots {
				old, now = now, old
			}
			dropped[old.id] = true
		}
		best[key] = now
	}
	return slices.DeleteFunc(slices.Clone(ids), func(id results.PointID) bool { return dropped[id] }), nil
}
