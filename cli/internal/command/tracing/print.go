// Package tracing prints and draws the slots of a trace.
package tracing

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strconv"

	"github.com/osasim/osasim/internal/boundary"
)

// A Printer writes slots as CSV, one after another.
type Printer struct {
	*bufio.Writer
	slot int64
	row  []byte
}

// NewPrinter returns a printer, which must be flushed at the end.
func NewPrinter(w io.Writer) *Printer { return &Printer{Writer: bufio.NewWriterSize(w, 1<<16)} }

func digit(set bool) byte {
	if set {
		return '1'
	}
	return '0'
}

var eventNames = [...]string{"start", "switch", "drop", "complete", "abort", "suspend", "bonded"}

// Slot writes a row for each channel. The general engine's have the requests too.
func (p *Printer) Slot(uses []boundary.Use) error {
	b := p.row[:0]
	if p.slot == 0 {
		b = append(b, "slot,channel,pu,verdict,sender,receiver,state,event"...)
		if uses[0].Marked {
			b = append(b, ",control_phase,requests,handshakes"...)
		}
		b = append(b, '\n')
	}
	for c, u := range uses {
		b = strconv.AppendInt(append(strconv.AppendInt(b, p.slot, 10), ','), int64(c), 10)
		b = append(b, ',', digit(u.PU), ',')
		if !u.Unsensed {
			b = append(b, digit(u.Busy))
		}
		b = appendConnection(append(b, ','), u)
		if u.Marked {
			b = fmt.Appendf(b, ",%c,%d,%d", digit(u.Control), u.Requests, u.Handshakes)
		}
		b = append(b, '\n')
	}
	return p.write(b)
}

func appendConnection(b []byte, u boundary.Use) []byte {
	if !u.Held {
		return append(b, ",,,"...)
	}
	b = append(strconv.AppendInt(b, int64(u.Sender), 10), ',')
	if u.Receiver >= 0 {
		b = strconv.AppendInt(b, int64(u.Receiver), 10)
	}
	b = append(b, ',')
	if u.Sending() {
		b = append(b, "sending"...)
	} else if u.Paused() {
		b = append(b, "paused"...)
	}
	b = append(b, ',')
	for i, name := range eventNames {
		if u.Events>>i&1 != 0 {
			b = append(append(b, name...), '+')
		}
	}
	return bytes.TrimSuffix(b, []byte("+"))
}

// PUs writes one row, with a column for each channel. Rows are that many µs apart.
func (p *Printer) PUs(uses []boundary.Use, apart float64) error {
	b := p.row[:0]
	if p.slot == 0 {
		b = append(b, "time_us"...)
		for c := range uses {
			b = fmt.Append(b, ",channel_", c)
		}
		b = append(b, '\n')
	}
	b = strconv.AppendFloat(b, float64(p.slot)*apart, 'f', -1, 64)
	for _, u := range uses {
		b = append(b, ',', digit(u.PU))
	}
	return p.write(append(b, '\n'))
}

func (p *Printer) write(b []byte) error {
	p.slot, p.row = p.slot+1, b
	_, err := p.Write(b)
	return err
}
