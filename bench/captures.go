package main

import (
	"bufio"
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"time"
)

func captures(b *bench) {
	path := filepath.Join(b.dir, "capture.csv")
	measure := func(name string, err error, flags ...string) {
		b.err = cmp.Or(b.err, err)
		u := b.osasim(append([]string{"fit", path}, flags...)...)
		b.row("fit, 1 GB of %s\t%.1f s\t%.0f MB", name, u.seconds, u.megabytes)
	}
	measure("rtl_power rows, 1,024 bins", writeSweeps(path, 1e9))
	for _, l := range layouts {
		measure(l.name, writeRows(path, l.header, l.row), l.flags...)
	}
}

// A signal is a channel that changes state in one sample of twenty.
type signal struct {
	*rand.Rand
	busy bool
}

func (s *signal) bit() byte {
	s.busy = s.busy != (s.Uint32()%20 == 0)
	if s.busy {
		return 1
	}
	return 0
}

func (s *signal) levels(row []byte, n int) []byte {
	for range n {
		row = append(row, ',', '-', '9'-3*s.bit(), '0'+byte(s.Uint32()%3), '.', '0'+byte(s.Uint32()%10))
	}
	return append(row, '\n')
}

const npyHeader = "{'descr': '|u1', 'fortran_order': False, 'shape': (62500000, 16), }\n"

var layouts = []struct {
	name, header string
	row          func(row []byte, i int, s *signal) []byte
	flags        []string
}{
	{
		"one column of 0 and 1", "", func(row []byte, _ int, s *signal) []byte {
			return append(row, '0'+s.bit(),
				'\n')
		}, nil,
	},
	{"a table with stamps", "time,a,b\n", func(row []byte, i int, s *signal) []byte {
		return s.levels(time.UnixMilli(int64(i)).UTC().AppendFormat(row, "2006-01-02 15:04:05.000"), 2)
	}, nil},
	{"long rows", "time_ms,frequency,power\n", func(row []byte, i int, s *signal) []byte {
		return s.levels(fmt.Appendf(row, "%d,%d", i/64, 2400+i%64), 1)
	}, nil},
	{"transposed rows", "", func(row []byte, i int, s *signal) []byte {
		return s.levels(strconv.AppendInt(row, int64(i), 10), 500_000)
	}, []string{"--layout=transposed"}},
	{"frames", "", func(row []byte, i int, s *signal) []byte {
		return s.levels(strconv.AppendInt(row, int64(i), 10), 100)
	}, []string{"--layout=frames"}},
	{"events", "start_ms,duration_ms\n", func(row []byte, i int, s *signal) []byte {
		return fmt.Appendf(row, "%d,%d\n", 10*i, 1+s.Uint32()%8)
	}, nil},
	{"a NumPy array of bytes", "\x93NUMPY\x01\x00" + string([]byte{byte(len(npyHeader)), 0}) + npyHeader,
		func(row []byte, _ int, s *signal) []byte { return append(row, s.bit()) }, nil},
}

func writeRows(path, header string, next func([]byte, int, *signal) []byte) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	s, chunk := &signal{Rand: rand.New(rand.NewPCG(1, 2))}, []byte(header)
	for i, size := 0, 0; size < 1e9 && err == nil; i++ {
		chunk = next(chunk, i, s)
		if len(chunk) > 1<<20 {
			_, err = f.Write(chunk)
			size, chunk = size+len(chunk), chunk[:0]
		}
	}
	return cmp.Or(err, f.Close())
}

func writeSweeps(path string, size int) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	out, r := bufio.NewWriter(f), rand.New(rand.NewPCG(1, 2))
	var busy [1024]bool
	var row []byte
	for sweep := 0; size > 0; sweep++ {
		for hop := range 8 {
			row = fmt.Appendf(row[:0], "2026-01-01, %02d:%02d:%02d, %d, %d, 10000.00, 64",
				sweep/3600%24, sweep/60%60, sweep%60, 88_000_000+hop*1_280_000, 88_000_000+(hop+1)*1_280_000)
			for bin := hop * 128; bin < hop*128+128; bin++ {
				level := -9000 + r.IntN(300)
				busy[bin] = busy[bin] != (r.IntN(20) == 0)
				if busy[bin] {
					level += 3000
				}
				row = strconv.AppendInt(append(row, ", "...), int64(level/100), 10)
				row = append(row, '.', byte('0'-level/10%10), byte('0'-level%10))
			}
			n, _ := out.Write(append(row, '\n')) // Flush returns the error.
			size -= max(n, len(row))
		}
	}
	return cmp.Or(out.Flush(), f.Close())
}
