// Examples is all of osasim, with five more protocols. Each is a file that uses only the exported names.
//
//	go run ./examples compare small --sweep mac.control=dcc,bonding --by mac.control
package main

import (
	"github.com/osasim/osasim/cli"
	"github.com/osasim/osasim/nodes/mac"
)

func init() {
	for _, d := range []mac.Definition{proactive, bonding, voiceFirst, harvesting, ageOfInformation} {
		mac.Register(d)
	}
}

func main() { cli.Main() }
