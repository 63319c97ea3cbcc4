package capture

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"codeberg.org/sbinet/npyio/npy"

	"github.com/osasim/osasim/internal/textio"
)

const npyMagic = "\x93NUMPY"

// maxColumnMajor limits an array in Fortran order, which must be held whole to be read by rows.
const maxColumnMajor = 128 << 20

// An npySource reads an array of one or two dimensions, as numpy.save writes it.
type npySource struct {
	*Capture
	in       *bufio.Reader
	size     int // of a value, in bytes
	decode   func([]byte) float64
	rows, at int
	arrays   int    // that have begun
	whole    []byte // if it is in Fortran order
	raw      []byte
	row      []float64
}

func (*npySource) label(float64) string { return "" }

func readNPYHeader(in *bufio.Reader) (h npy.Header, err error) {
	damaged := errors.New("the NumPy header is damaged; save the array again with numpy.save")
	// The library trusts the header: it would allocate any length, and panics on some.
	defer func() {
		if recover() != nil {
			err = damaged
		}
	}()
	head, _ := in.Peek(64)
	if len(head) < 12 || head[6] != 1 && binary.LittleEndian.Uint32(head[8:]) > 1<<16 {
		return h, damaged
	}
	if bytes.Contains(head, []byte("'descr': [")) {
		return h, errors.New("the array has named fields; save the field that holds the levels, as in a['power'], or " +
			"numpy.lib.recfunctions.structured_to_unstructured(a[['time', 'power']])")
	}
	// Version 3 differs from 2, which the library knows, only in allowing UTF-8 in the names of fields.
	start := bytes.Clone(head[:8])
	start[6] = min(start[6], 2)
	if _, err := in.Discard(len(start)); err != nil {
		return h, err
	}
	r, err := npy.NewReader(io.MultiReader(bytes.NewReader(start), in))
	if err != nil {
		return h, damaged
	}
	return r.Header, nil
}

func newNPYGrid(in *bufio.Reader, b *builder) (*grid, error) {
	s := &npySource{Capture: &b.Capture, in: in}
	if err := s.begin(); err != nil {
		return nil, err
	}
	g := &grid{columns: make([]column, len(s.row)), source: s}
	for i := range g.columns {
		g.columns[i].index = i
	}
	return g, nil
}

// begin reads the header of the next array. A recorder that calls numpy.save on an open file leaves several.
func (s *npySource) begin() error {
	h, err := readNPYHeader(s.in)
	if err != nil {
		return err
	}
	if s.size, s.decode, err = decoderFor(strings.Trim(h.Descr.Type, "'")); err != nil {
		return err
	}
	shape := h.Descr.Shape
	s.arrays++
	if len(shape) == 1 {
		shape = append(shape, 1)
		if s.arrays == 2 {
			s.warn("the file holds several arrays of one dimension, and each was taken for a stretch of one channel. " +
				"If each is a sweep, save numpy.vstack of them")
		}
	}
	switch {
	case len(shape) != 2 || shape[0] < 1 || shape[1] < 1:
		return fmt.Errorf("the array has the shape %v; save one with a row per instant and a column per channel", h.Descr.Shape)
	case shape[1] > maxBins:
		return errWideRow
	case s.arrays > 1 && shape[1] != len(s.row):
		return fmt.Errorf("array %d in the file has %d columns, and the first has %d; save the levels in a file of their own",
			s.arrays, shape[1], len(s.row))
	case s.arrays == 2:
		s.note("the file holds several arrays, which were joined end to end")
	}
	s.rows, s.at, s.whole = shape[0], 0, nil
	s.raw, s.row = make([]byte, s.size*shape[1]), make([]float64, shape[1])
	if h.Descr.Fortran && shape[1] > 1 {
		if s.rows > maxColumnMajor/len(s.raw) {
			return errors.New("the array is in Fortran order, and over the limit of 128 MiB for that; " +
				"save numpy.ascontiguousarray of it")
		}
		s.whole = make([]byte, s.rows*len(s.raw))
		if _, err := io.ReadFull(s.in, s.whole); err != nil {
			return fmt.Errorf("the array is cut short: %w", err)
		}
	}
	return nil
}

// halfFloat reads IEEE 754's binary16: a sign, five bits of exponent and ten of fraction.
func halfFloat(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch exponent {
	case 0:
		return sign * math.Ldexp(fraction, -24)
	case 31:
		return math.NaN()
	}
	return sign * math.Ldexp(1024+fraction, exponent-25)
}

func decoderFor(dtype string) (size int, decode func([]byte) float64, err error) {
	var order binary.ByteOrder = binary.LittleEndian
	if strings.HasPrefix(dtype, ">") {
		order = binary.BigEndian
	}
	switch name := strings.TrimLeft(dtype, "<>|="); name {
	case "b1", "u1":
		return 1, func(b []byte) float64 { return float64(b[0]) }, nil
	case "i1":
		return 1, func(b []byte) float64 { return float64(int8(b[0])) }, nil
	case "u2":
		return 2, func(b []byte) float64 { return float64(order.Uint16(b)) }, nil
	case "i2":
		return 2, func(b []byte) float64 { return float64(int16(order.Uint16(b))) }, nil
	case "u4":
		return 4, func(b []byte) float64 { return float64(order.Uint32(b)) }, nil
	case "i4":
		return 4, func(b []byte) float64 { return float64(int32(order.Uint32(b))) }, nil
	case "u8":
		return 8, func(b []byte) float64 { return float64(order.Uint64(b)) }, nil
	case "i8":
		return 8, func(b []byte) float64 { return float64(int64(order.Uint64(b))) }, nil
	case "f2":
		return 2, func(b []byte) float64 { return halfFloat(order.Uint16(b)) }, nil
	case "f4":
		return 4, func(b []byte) float64 { return float64(math.Float32frombits(order.Uint32(b))) }, nil
	case "f8":
		return 8, func(b []byte) float64 { return math.Float64frombits(order.Uint64(b)) }, nil
	case "c8", "c16":
		return 0, nil, errors.New("the array is complex, and " + fromIQ)
	}
	return 0, nil, fmt.Errorf("the array holds %s, which are not plain numbers; save it after astype('float32')",
		textio.Quote(dtype))
}

func (s *npySource) next() ([]float64, error) {
	if s.at == s.rows {
		if magic, _ := s.in.Peek(len(npyMagic)); string(magic) != npyMagic {
			return nil, nil
		}
		if err := s.begin(); err != nil {
			return nil, err
		}
	}
	from, stride := s.raw, s.size
	if s.whole != nil {
		from, stride = s.whole[s.at*s.size:], s.rows*s.size
	} else if _, err := io.ReadFull(s.in, s.raw); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		s.note("the array ends after %d of its %d rows; it was read as far as it goes", s.at, s.rows)
		s.rows = s.at
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	for i := range s.row {
		s.row[i] = s.decode(from[i*stride:])
		if math.IsInf(s.row[i], 0) {
			s.row[i] = math.NaN()
		}
	}
	s.at++
	return s.row, nil
}
