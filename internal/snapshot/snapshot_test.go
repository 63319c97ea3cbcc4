package snapshot

import (
	"errors"
	"testing"
)

func TestAStateOfAnotherLayoutIsRefused(t *testing.T) {
	type node struct{ Sent, Left int64 }
	saved, slots := []node{{3, 4}}, 7
	state, err := Save(func(c *Codec) { c.Layout("a b"); c.Sync(&saved, &slots) })
	if err != nil {
		t.Fatal(err)
	}
	var same []node
	if err := Restore(state, func(c *Codec) { c.Layout("a b"); c.Sync(&same, new(int)) }); err != nil || same[0] != saved[0] {
		t.Errorf("got %v, %v", same, err)
	}
	for name, list := range map[string]func(*Codec){
		"another column":   func(c *Codec) { c.Layout("a c b"); c.Sync(&same, new(int)) },
		"another field":    func(c *Codec) { c.Layout("a b"); c.Sync(new([]struct{ Sent, Left, Age int64 }), new(int)) },
		"a field less":     func(c *Codec) { c.Layout("a b"); c.Sync(new([]struct{ Sent int64 }), new(int)) },
		"a variable less":  func(c *Codec) { c.Layout("a b"); c.Sync(&same) },
		"another variable": func(c *Codec) { c.Layout("a b"); c.Sync(&same, new(int), new(int)) },
	} {
		if err := Restore(state, list); !errors.Is(err, ErrLayout) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
