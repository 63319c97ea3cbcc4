// Package snapshot saves and restores the state of a running simulation.
//
// A type lists its state once, in a method that takes a Codec, so saving and
// restoring cannot drift apart.
package snapshot

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"errors"
	"io"
	"reflect"
)

// ErrUnsupported is the failure of a part that a program has brought, whose state is not known.
var ErrUnsupported = errors.New("the state of a custom protocol, policy or PU process cannot be saved")

// A Codec either writes or reads the variables handed to Sync.
type Codec struct {
	enc *gob.Encoder
	dec *gob.Decoder
	err error
	// Hidden, if set, says that a part has listed fields that are not saved. They may only be scratch.
	Hidden error
}

// Save returns the state that list names.
func Save(list func(*Codec)) ([]byte, error) {
	var buf bytes.Buffer
	c := Codec{enc: gob.NewEncoder(&buf)}
	list(&c)
	return buf.Bytes(), c.err
}

// Restore overwrites the state that list names.
func Restore(data []byte, list func(*Codec)) error {
	c := Codec{dec: gob.NewDecoder(bytes.NewReader(data))}
	list(&c)
	if c.err == nil && !errors.Is(c.dec.DecodeValue(reflect.Value{}), io.EOF) {
		return ErrLayout
	}
	return c.err
}

// Sync saves or restores the variables that its arguments point to.
func (c *Codec) Sync(pointers ...any) {
	for _, p := range pointers {
		if c.err != nil {
			return
		}
		c.expect(layoutOf(reflect.TypeOf(p)))
		if c.err != nil {
			return
		} else if c.enc != nil {
			c.err = c.enc.Encode(p)
			continue
		}
		// gob omits zero fields, so the old contents must go first.
		v := reflect.ValueOf(p).Elem()
		if v.Kind() == reflect.Slice {
			v.Clear()
		} else {
			v.SetZero()
		}
		c.err = c.dec.Decode(p)
	}
}

// Fail makes Save or Restore return err.
func (c *Codec) Fail(err error) {
	if c.err == nil {
		c.err = err
	}
}

// Part saves or restores a part that may be nil, or a program's own. That one may list pointers to its state.
func (c *Codec) Part(part any) {
	switch p := part.(type) {
	case nil:
	case interface{ Snapshot(*Codec) }:
		p.Snapshot(c)
	case interface{ State() []any }:
		state := p.State()
		for i, item := range state {
			c.Fail(checkPointer(i, item))
			c.Hidden = cmp.Or(c.Hidden, checkExported(i, item))
		}
		c.Sync(state...)
	default:
		c.Fail(ErrUnsupported)
	}
}
