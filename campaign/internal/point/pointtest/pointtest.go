// Package pointtest makes points for the tests of other packages.
package pointtest

import (
	"strings"
	"testing"

	"github.com/osasim/osasim/campaign/internal/point"
	"github.com/osasim/osasim/scenarios"
)

// Resolve gives the small network, with settings that are separated by blanks.
func Resolve(t testing.TB, settings string) *point.Point {
	t.Helper()
	return With(t, strings.Fields(settings)...)
}

// With is Resolve for settings that may hold blanks.
func With(t testing.TB, settings ...string) *point.Point {
	t.Helper()
	s, err := scenarios.LoadBuiltin("small", scenarios.Overrides{Set: settings})
	if err != nil {
		t.Fatal(err)
	}
	params, err := s.Point(0)
	if err != nil {
		t.Fatal(err)
	}
	p, err := new(point.Resolver).Resolve(params)
	if err != nil {
		t.Fatal(err)
	}
	return p
}
