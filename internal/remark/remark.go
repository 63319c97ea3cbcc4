// Package remark holds warnings and notes as data, so that nothing has to tell them apart by their words.
package remark

import (
	"fmt"
	"hash/crc32"
	"reflect"
	"strings"
)

// A Kind is what a remark is about. Kinds are stored, so a name never changes its meaning.
type Kind string

// The kinds.
const (
	Ignored          Kind = "ignored" // a key has no effect
	Skipped          Kind = "skipped" // some points are infeasible
	Capture          Kind = "capture" // how one was read, or is replayed
	InfiniteVariance Kind = "infinite-variance"
	Stretched        Kind = "stretched" // the durations of an empirical law
	Overload         Kind = "overload"
	Congested        Kind = "congested" // what follows from overload
	Imprecise        Kind = "imprecise" // an interval holds, but is wider than was asked for
	TooShort         Kind = "too-short" // an interval may not hold
	Unsettled        Kind = "unsettled"
	Survivors        Kind = "survivors" // which packets delay covers
	Slip             Kind = "slip"      // a protocol does what it has not declared
	Fault            Kind = "fault"
	NoModel          Kind = "no-model"
	WeakModel        Kind = "weak-model"
	LongSlot         Kind = "long-slot" // the answer is not that of continuous time
	Comparison       Kind = "comparison"
	Curve            Kind = "curve"
	Search           Kind = "search"
	Indices          Kind = "indices"
	Other            Kind = "other"
)

// A Remark is a warning with its remedy, or a note.
type Remark struct {
	Kind    Kind
	Subject string // the first word among its values, such as a key or a metric
	// Topic is equal for remarks that differ only in their numbers.
	Topic string
	Text  string
}

// New makes a remark from values. Those that are strings say what it is about, and any others may vary from point to point.
func New(kind Kind, format string, values ...any) Remark {
	var words []string
	for _, v := range values {
		if word := reflect.ValueOf(v); word.Kind() == reflect.String {
			words = append(words, word.String())
		}
	}
	r := Remark{Kind: kind, Text: fmt.Sprintf(format, values...)}
	r.Topic = fmt.Sprintf("%s/%08x", kind, crc32.ChecksumIEEE([]byte(format+strings.Join(words, "\n"))))
	if len(words) > 0 {
		r.Subject = words[0]
	}
	return r
}

// Of says whose remark it is, as in "the baseline: ".
func (r Remark) Of(whose string) Remark {
	if whose != "" {
		r.Text = whose + r.Text
		r.Topic = fmt.Sprintf("%s/%08x", r.Kind, crc32.ChecksumIEEE([]byte(whose+r.Topic)))
	}
	return r
}

// An Annex is what a record keeps as data, beside its sentences. Records of engines before 4 have none stored.
type Annex struct {
	Topics map[string]string // by the text of a warning or a note
	Asked  Question
}

// A Question is what was asked of a point.
type Question struct {
	By          string   `json:"by,omitempty"` // the key of a comparison
	Baseline    string   `json:"baseline,omitempty"`
	Goal        string   `json:"goal,omitempty"`
	Constrained []string `json:"constrained,omitempty"` // metrics
}

// Add notes the topics of some remarks, and returns their texts.
func (a *Annex) Add(remarks ...Remark) (texts []string) {
	for _, r := range remarks {
		a.SetTopic(r.Text, r.Topic)
		texts = append(texts, r.Text)
	}
	return texts
}

// SetTopic notes the topic of a text.
func (a *Annex) SetTopic(text, topic string) {
	if a.Topics == nil {
		a.Topics = map[string]string{}
	}
	a.Topics[text] = topic
}

// KindOf is empty for a text that was stored without its kind.
func (a *Annex) KindOf(text string) Kind {
	kind, _, _ := strings.Cut(a.Topics[text], "/")
	return Kind(kind)
}
