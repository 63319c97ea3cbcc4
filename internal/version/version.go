// Package version says which osasim this is.
package version

import "runtime/debug"

// Engine goes up whenever the same point and seed would give other digits. Stored
// results carry it, so that results of different engines are never mixed unflagged.
const Engine = 4

// stamp is set by the linker: see the Makefile.
var stamp string

// Program is the release, or the best that the build knows of itself.
var Program = func() string {
	if stamp != "" {
		return stamp
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == "github.com/osasim/osasim" && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}()
