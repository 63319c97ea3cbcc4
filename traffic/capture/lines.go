package capture

import (
	"bytes"
	"errors"
	"io"

	"github.com/osasim/osasim/internal/textio"
)

// The limits on input.
const (
	maxLine     = 8 << 20
	maxBins     = 1 << 20 // in one sweep or row
	maxChannels = 1 << 16
)

// A lineReader yields the lines of a text. It holds the first of them back, so that
// the form of a file can be told before it is read.
type lineReader struct {
	head   [][]byte
	number int64 // of the last line yielded
	cut    bool  // that line had no line end
	err    error

	in         io.Reader
	buffer     []byte
	start, end int
	ending     byte
	headCut    bool
	readErr    error
}

const headLines, headBytes = 20_000, 4 << 20

func newLineReader(text io.Reader) *lineReader {
	r := &lineReader{in: text, buffer: make([]byte, 1<<16), ending: '\n'}
	// The first line end tells old Macintosh files, with only CR, from the rest.
	for r.fill() {
		if i := bytes.IndexAny(r.buffer[:r.end], "\r\n"); i >= 0 && i+2 < r.end {
			break
		}
	}
	if i := bytes.IndexAny(r.buffer[:r.end], "\r\n"); i >= 0 && bytes.IndexByte(r.buffer[i:min(i+3, r.end)], '\n') < 0 {
		r.ending = '\r'
	}
	for size := 0; len(r.head) < headLines && (size < headBytes || len(r.head) < 4); {
		line, ok := r.read()
		if !ok {
			break
		}
		r.head, size = append(r.head, bytes.Clone(line)), size+len(line)
	}
	r.number, r.headCut, r.cut = 0, r.cut, false
	return r
}

// next returns a line that is valid until the following call.
func (r *lineReader) next() ([]byte, bool) {
	if held := int64(len(r.head)); r.number < held {
		r.number++
		r.cut = r.headCut && r.number == held
		return r.head[r.number-1], true
	}
	return r.read()
}

func (r *lineReader) read() ([]byte, bool) {
	for r.err == nil {
		rest := r.buffer[r.start:r.end]
		if i := bytes.IndexByte(rest, r.ending); i >= 0 {
			r.start, r.number = r.start+i+1, r.number+1
			for i > 0 && rest[i-1] == '\r' {
				i--
			}
			return rest[:i], true
		}
		if r.fill() || r.err != nil {
			continue
		}
		rest = bytes.TrimRight(r.buffer[r.start:r.end], "\r\x00\x1a")
		if len(rest) == 0 {
			break
		}
		r.start, r.number, r.cut = r.end, r.number+1, true
		return rest, true
	}
	return nil, false
}

// fill reads more text, and reports false if there is none.
func (r *lineReader) fill() bool {
	if r.readErr != nil || r.err != nil {
		return false
	}
	r.start, r.end = 0, copy(r.buffer, r.buffer[r.start:r.end])
	if r.end == len(r.buffer) {
		if r.end >= maxLine {
			r.err = textio.AtLine(r.number+1, "the line is over the limit of 8 MiB; check that this is a capture "+
				"in text form, and save it with a row per instant")
			return false
		}
		r.buffer = append(r.buffer, make([]byte, len(r.buffer))...)
	}
	n, err := r.in.Read(r.buffer[r.end:])
	r.end, r.readErr = r.end+n, err
	if err != nil && !errors.Is(err, io.EOF) && !r.endsEarly() {
		r.err = err
	}
	return r.err == nil && (n > 0 || err == nil)
}

// endsEarly reports whether the text came from a compressed file that was cut.
func (r *lineReader) endsEarly() bool { return errors.Is(r.readErr, io.ErrUnexpectedEOF) }

func isBlank(line []byte) bool { return len(bytes.Trim(line, " \t,;\"")) == 0 }

// isComment is false for #N/A, which is a value.
func isComment(line []byte) bool {
	line = bytes.TrimLeft(line, " \"")
	if len(line) == 0 || line[0] != '#' && line[0] != '%' {
		return false
	}
	end := bytes.IndexAny(line, ",;\t \"")
	if end < 0 {
		end = len(line)
	}
	_, value := parseCell(line[:end])
	return !value
}

// A cutGuard spots a last line that was cut inside a number, such as -7 of -77.4.
type cutGuard struct{ shortest int } // of the numbers that have ended a whole row; 0 before the first

func (g *cutGuard) saw(size int) {
	if g.shortest == 0 || size < g.shortest {
		g.shortest = size
	}
}

// suspects reports whether the last cell of an unfinished line may have lost its end.
func (g *cutGuard) suspects(last []byte) bool {
	return len(last) < g.shortest && (len(last) < 2 || isNumber(last))
}
