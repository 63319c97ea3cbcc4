package snapshot

import (
	"encoding"
	"encoding/gob"
	"fmt"
	"reflect"
	"slices"
)

// A StateError says what is wrong with the State method of a part that a program has brought.
type StateError string

func (e StateError) Error() string { return string(e) }

func checkPointer(index int, item any) error {
	v := reflect.ValueOf(item)
	if v.Kind() != reflect.Pointer || v.IsNil() {
		return StateError(fmt.Sprintf("item %d of its State is a %T, which cannot be restored; list pointers, as in &p.next",
			index+1, item))
	}
	return nil
}

func checkExported(index int, item any) error {
	if field := unexportedField(reflect.TypeOf(item), nil); field != "" {
		return StateError(fmt.Sprintf("item %d of its State has the unexported field %s, which cannot be saved; "+
			"export the field, or list a pointer to it", index+1, field))
	}
	return nil
}

func unexportedField(t reflect.Type, within []reflect.Type) string {
	if t == nil {
		return ""
	}
	pointer := reflect.PointerTo(t)
	if slices.Contains(within, t) || pointer.Implements(reflect.TypeFor[gob.GobEncoder]()) ||
		pointer.Implements(reflect.TypeFor[encoding.BinaryMarshaler]()) {
		return ""
	}
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		return unexportedField(t.Elem(), append(within, t))
	case reflect.Struct:
		for field := range t.Fields() {
			if !field.IsExported() {
				return t.Name() + "." + field.Name
			} else if inner := unexportedField(field.Type, append(within, t)); inner != "" {
				return inner
			}
		}
	default:
	}
	return ""
}
