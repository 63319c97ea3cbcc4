package scenarios

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/osasim/osasim/internal/registry"
	"github.com/osasim/osasim/internal/units"
	_ "github.com/osasim/osasim/nodes/mac" // It declares the protocols, and through package policy the policies.
)

// These keys and names come from the declarations of protocols, access schemes and policies, to which a program can add.

func (p *Params) policy() *registry.Policy { return registry.Policies.Get(string(p.ChannelChoice)) }

func (p *Params) protocol() *registry.Protocol {
	return registry.Protocols.Get(string(p.Control))
}

func (p *Params) access() *registry.AccessScheme {
	return registry.AccessSchemes.Get(string(p.AccessScheme))
}

// declaredChoice takes the names that a registry has when the value is read.
func declaredChoice[T ~string](at func(*Params) *T, names func() []string) field {
	f := choice(at)
	f.parse = func(n *node) (setter, error) {
		var list []T
		for _, name := range names() {
			list = append(list, T(name))
		}
		return choice(at, list...).parse(n)
	}
	return f
}

// A declaredValue is that of a protocol's key.
type declaredValue struct {
	name  string
	value float64
}

func (p *Params) valueOf(k registry.Key) float64 {
	for _, v := range slices.Backward(p.declared) {
		if v.name == k.Name {
			return v.value
		}
	}
	return k.Default
}

func (p *Params) keysInUse() []registry.Key {
	if !p.model().Protocols {
		return nil
	}
	return slices.Concat(p.protocol().Keys, p.access().Keys)
}

func (p *Params) uses(name string) bool {
	return slices.ContainsFunc(p.keysInUse(), func(k registry.Key) bool { return k.Name == name })
}

// ProtocolValues gives the values of the keys that the protocol and the access scheme have brought, by name.
func (p *Params) ProtocolValues() map[string]float64 {
	values := map[string]float64{}
	for _, k := range p.keysInUse() {
		values[k.Name] = p.valueOf(k)
	}
	return values
}

func declaredKey(d registry.Key) *Key {
	unit, preset := units.Unit(d.Unit), numeric(d.Default)
	f := field{
		unit: unit, whole: d.Whole,
		parse: scalar(func(text string) (setter, error) {
			v, err := bounded(text, unit, d.Min, d.Max)
			if err == nil && d.Whole && v != math.Floor(v) {
				err = errors.New("is not a whole number; round it")
			}
			return func(p *Params) { p.declared = append(slices.Clip(p.declared), declaredValue{d.Name, v}) }, err
		}),
		print: func(p *Params) Setting {
			if v := p.valueOf(d); v != d.Default {
				return numeric(v)
			}
			return preset
		},
	}
	k := key(d.Name, cmp.Or(d.Label, d.Name), preset.Text+d.Unit, f,
		ignoredWhen("by this protocol and access scheme", func(p *Params) bool { return !p.uses(d.Name) }))
	k.perClass, k.declared = d.PerClass, true
	return k
}

var known struct {
	sync.Mutex
	protocols int
	keys      []*Key
}

// allKeys lists the keys of the table, and then those that the protocols have brought by now.
func allKeys() []*Key {
	known.Lock()
	defer known.Unlock()
	if protocols := len(registry.Protocols.Names()); protocols != known.protocols {
		known.protocols = protocols
		if known.keys == nil {
			known.keys = keys
		}
		for _, d := range registry.DeclaredKeys() {
			switch i := slices.IndexFunc(known.keys, func(k *Key) bool { return k.Name == d.Name }); {
			case i < 0:
				known.keys = append(slices.Clip(known.keys), declaredKey(d))
			case !known.keys[i].declared: // The protocol had the name before it was built in.
				known.keys = slices.Clone(known.keys)
				known.keys[i] = declaredKey(d)
			}
		}
	}
	return known.keys
}

// mayMove reports whether connections can change their channel. A protocol of a program's own may always move them.
func (p *Params) mayMove() bool {
	return p.Scheme.Switches() || p.model().Protocols && p.protocol().Check != nil ||
		p.model().Controller && p.Priority == Preempt && p.Scheme.Buffers()
}
