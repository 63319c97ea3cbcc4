// Command osasim simulates opportunistic spectrum access, and solves its analytical model.
package main

import "github.com/osasim/osasim/cli"

func main() { cli.Main() }
