package command

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/osasim/osasim/campaign"
	"github.com/osasim/osasim/internal/program"
)

func (a *app) stepCommand() *cobra.Command {
	var f scenarioFlags
	var replicas int
	var pus bool
	cmd := &cobra.Command{
		Use:   "step SCENARIO",
		Short: "Let another program choose the nodes' channels",
		Long: "Let another program choose the nodes' channels, in model: decentralized.\n\nIt reads frames on standard " +
			"input and answers on standard output, until the input ends. docs/python.md gives the frames.",
		Example: "  osasim step small --set model=decentralized --replicas 256",
		Args:    needs(cobra.ExactArgs(1)),
		RunE: func(cmd *cobra.Command, args []string) error {
			frames := bufio.NewReaderSize(a.stdin, 1<<16)
			if f.fromStdin {
				line, _ := frames.ReadBytes('\n') // What is missing gives an error of the scenario.
				a.stdin = bytes.NewReader(line)
			}
			s, err := a.load(args[0], &f)
			if err != nil {
				return err
			} else if s.Len() > 1 {
				return badInput(fmt.Errorf("step runs one point, and %s has %d; fix its swept keys with --set", s.Name, s.Len()))
			}
			c, err := campaign.New(cmd.Context(), s, campaign.Options{Note: func(w string) { a.stderr.printf("warning: %s", w) }})
			if err != nil {
				return badInput(err)
			}
			if err = c.Internal.Step(frames, a.stdout, replicas, pus); errors.Is(err, program.ErrFrame) {
				return badInput(err)
			}
			return err
		},
	}
	f.register(cmd)
	cmd.Flags().Lookup("stdin").Usage = "read the scenario from the first line of standard input, as if it were the file SCENARIO"
	cmd.Flags().IntVar(&replicas, "replicas", 1, "step `R` independent networks at once")
	cmd.Flags().BoolVar(&pus, "reveal-pus", false, "add the true PUs to each reply, which no node could know")
	return cmd
}
