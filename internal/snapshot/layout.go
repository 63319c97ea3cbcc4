package snapshot

import (
	"errors"
	"fmt"
	"hash/crc32"
	"reflect"
	"slices"
	"sync"
)

// ErrLayout is the failure to restore a state that was saved from other variables. gob would fill in what it could.
var ErrLayout = errors.New("it was saved with another layout")

// Layout records what the numbers in the state mean, where their types do not say so.
func (c *Codec) Layout(description string) { c.expect(crc32.ChecksumIEEE([]byte(description))) }

func (c *Codec) expect(layout uint32) {
	var found uint32
	switch {
	case c.err != nil:
	case c.enc != nil:
		c.err = c.enc.Encode(layout)
	case c.dec.Decode(&found) != nil || found != layout:
		c.err = ErrLayout
	}
}

var layouts sync.Map // of uint32, by reflect.Type

func layoutOf(t reflect.Type) uint32 {
	if known, ok := layouts.Load(t); ok {
		return known.(uint32)
	}
	layout := crc32.ChecksumIEEE([]byte(describe(t, nil)))
	layouts.Store(t, layout)
	return layout
}

// describe gives all that gob saves of a type, within the types that contain it.
func describe(t reflect.Type, within []reflect.Type) string {
	if t == nil || slices.Contains(within, t) {
		return ""
	}
	within = append(within, t)
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice:
		return fmt.Sprint(t.Kind(), describe(t.Elem(), within))
	case reflect.Array:
		return fmt.Sprint(t.Len(), describe(t.Elem(), within))
	case reflect.Map:
		return describe(t.Key(), within) + ":" + describe(t.Elem(), within)
	case reflect.Struct:
		text := "{"
		for field := range t.Fields() {
			if field.IsExported() {
				text += field.Name + " " + describe(field.Type, within) + ";"
			}
		}
		return text + "}"
	default:
		return t.Kind().String()
	}
}
