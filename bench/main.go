// Command bench measures osasim through its command line, against the baselines.
//
//	go run ./bench [-rounds N] [SECTION...]
//
// Run it from the top of the tree. Each round runs every contender once, so a
// ratio compares runs that met the same load on the machine. It prints medians,
// and fails if the programs disagree on throughput.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"text/tabwriter"
)

var sections = []struct {
	name string
	run  func(*bench)
}{
	{"precision", precision}, {"delay", delay}, {"builtin", builtin}, {"slots", slots}, {"reports", reports}, {"macs", macs},
	{"features", features}, {"scaling", scaling},
	{"general", general}, {"suite", suite}, {"learners", learners}, {"calls", calls},
	{"policies", policies}, {"workers", workers},
	{"model", model}, {"paper", paper}, {"campaign", campaigns}, {"capture", captures},
}

func main() {
	log.SetFlags(0)
	rounds := flag.Int("rounds", 7, "runs of each contender")
	flag.Parse()
	if err := run(*rounds, flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func run(rounds int, chosen []string) error {
	dir, err := os.MkdirTemp("", "osasim-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if out, err := exec.Command("go", "build", "-o", dir+string(filepath.Separator), "./cmd/osasim",
		"./bench/baselines/plain").CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, out)
	}
	fmt.Printf("%s %s/%s, %d cores, medians of %d rounds\n", runtime.Version(), runtime.GOOS, runtime.GOARCH,
		runtime.NumCPU(), rounds)
	b, ran := &bench{dir: dir, rounds: rounds, out: tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)}, false
	b.release = buildLastRelease(dir)
	if !b.release {
		fmt.Println("the release", lastRelease, "could not be built from the history, and is left out")
	}
	for _, s := range sections {
		if len(chosen) == 0 || slices.Contains(chosen, s.name) {
			fmt.Printf("\n== %s\n", s.name)
			s.run(b)
			if ran, err = true, errors.Join(b.err, b.out.Flush()); err != nil {
				return err
			}
		}
	}
	if !ran {
		return fmt.Errorf("there is no section %q", chosen)
	}
	return nil
}
