package capture

import (
	"bufio"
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
	in       io.Reader
	size     int // of a value, in bytes
	decode   func([]byte) float64
	rows, at int
	whole    []byte // if it is in Fortran order
	raw      []byte
	row      []float64
}

func (*npySource) label(float64) string { return "" }

func readNPYHeader(in *bufio.Reader) (h npy.Header, err error) {
	damaged := errors.New("the NumPy header is damaged, or the array has named fields; " +
		"save a plain array with numpy.save")
	// The library trusts the header: it would allocate any length, and panics on some.
	defer func() {
		if recover() != nil {
			err = damaged
		}
	}()
	if head, _ := in.Peek(12); len(head) < 12 || head[6] != 1 && binary.LittleEndian.Uint32(head[8:]) > 1<<16 {
		return h, damaged
	}
	r, err := npy.NewReader(in)
	if err != nil {
		return h, damaged
	}
	return r.Header, nil
}

func newNPYGrid(in *bufio.Reader, b *builder) (*grid, error) {
	h, err := readNPYHeader(in)
	if err != nil {
		return nil, err
	}
	s, shape := &npySource{Capture: &b.Capture, in: in}, h.Descr.Shape
	if s.size, s.decode, err = decoderFor(strings.Trim(h.Descr.Type, "'")); err != nil {
		return nil, err
	}
	if len(shape) == 1 {
		shape = append(shape, 1)
	}
	if len(shape) != 2 || shape[0] < 1 || shape[1] < 1 {
		return nil, fmt.Errorf(
			"the array has the shape %v; save one with a row per instant and a column per channel", h.Descr.Shape)
	}
	if shape[1] > maxBins {
		return nil, errWideRow
	}
	s.rows, s.raw, s.row = shape[0], make([]byte, s.size*shape[1]), make([]float64, shape[1])
	if h.Descr.Fortran && shape[1] > 1 {
		if s.rows > maxColumnMajor/len(s.raw) {
			return nil, errors.New("the array is in Fortran order, and over the limit of 128 MiB for that; " +
				"save numpy.ascontiguousarray of it")
		}
		s.whole = make([]byte, s.rows*len(s.raw))
		if _, err := io.ReadFull(in, s.whole); err != nil {
			return nil, fmt.Errorf("the array is cut short: %w", err)
		}
	}
	g := &grid{columns: make([]column, shape[1]), source: s}
	for i := range g.columns {
		g.columns[i].index = i
	}
	return g, nil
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
		return nil, nil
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
		if s.row[i] = s.decode(from[i*stride:]); math.IsInf(s.row[i], 0) {
			s.row[i] = math.NaN()
		}
	}
	s.at++
	return s.row, nil
}
