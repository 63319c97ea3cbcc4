package command

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/osasim/osasim/cli/internal/command/queue"
	"github.com/osasim/osasim/internal/store"
	"github.com/osasim/osasim/internal/textio"
)

type folderStatus struct {
	Scenarios []scenarioStatus `json:"scenarios"`
	Stored    int              `json:"stored"`
	Partial   int              `json:"partial"`
	Foreign   int              `json:"other_engine"`
	Running   []string         `json:"running"`
	Damage    []string         `json:"damage"`
	Queued    []queue.Task     `json:"queued"`
}

type scenarioStatus struct {
	Name    string `json:"name"`
	Points  int    `json:"points"`
	Done    int    `json:"done"`
	Skipped int    `json:"skipped"`
	Command string `json:"command"`
}

func (a *app) statusCommand() *cobra.Command {
	var as format
	cmd := &cobra.Command{
		Use:   "status DIR",
		Short: "Show the progress of a stored campaign",
		Args:  needs(cobra.ExactArgs(1)),
		RunE: func(cmd *cobra.Command, args []string) error {
			if as != formatTable && as != formatJSON {
				return badInput(fmt.Errorf("status has no %s form; use --format json, or osasim export",
					strings.ToUpper(string(as))))
			}
			s, err := readStatus(args[0])
			if err != nil {
				return err
			}
			queued, err := queue.Tasks(cmd.Context(), args[0], false)
			s.Queued = append([]queue.Task{}, queued...)
			if err != nil {
				a.stderr.printf("warning: %v", err)
			}
			if as == formatJSON {
				return json.NewEncoder(a.stdout).Encode(s)
			}
			_, err = fmt.Fprint(a.stdout, s)
			return err
		},
	}
	as.register(cmd, formatTable)
	return cmd
}

func readStatus(dir string) (*folderStatus, error) {
	r, err := store.Open(dir)
	if err != nil {
		return nil, err
	}
	s := &folderStatus{
		Scenarios: []scenarioStatus{}, Stored: r.Len(), Foreign: r.Foreign(), Damage: append([]string{}, r.Damage...),
	}
	for _, p := range r.Current() {
		s.Scenarios = append(s.Scenarios,
			scenarioStatus{p.Name, len(p.Points), len(r.Done(p)), p.Skipped, textio.ForThisShell(movedTo(dir, p.Command))})
	}
	states, err := store.States(dir)
	if err != nil {
		return nil, err
	}
	for id := range states {
		if !r.Has(id) {
			s.Partial++
		}
	}
	running, err := store.Running(dir)
	s.Running = append([]string{}, running...)
	return s, err
}

// movedTo returns a stored command with the folder as it is now, which may have moved, or be seen from elsewhere.
func movedTo(dir, command string) string {
	words := textio.SplitShellWords(command)
	for i, word := range words {
		switch {
		case word == "--":
			return command
		case (word == "--out" || word == "-o") && i+1 < len(words):
			words[i+1] = dir
		case strings.HasPrefix(word, "--out="), strings.HasPrefix(word, "-o") && len(word) > 2:
			words[i] = "--out=" + dir
		default:
			continue
		}
		return textio.ShellWords(words...)
	}
	return command
}

func (s *folderStatus) String() string {
	var b strings.Builder
	say := func(when bool, format string, args ...any) {
		if when {
			fmt.Fprintf(&b, format+"\n", args...)
		}
	}
	for _, p := range s.Scenarios {
		say(true, "%s: %d of %d points done (%d%%), %d skipped as infeasible", p.Name, p.Done, p.Points,
			100*p.Done/max(p.Points, 1), p.Skipped)
		say(p.Done < p.Points && len(s.Running)+len(s.Queued) == 0, "  to resume: %s", p.Command)
	}
	say(true, "stored: %d points in all", s.Stored)
	say(s.Partial > 0, "partly done, with saved state: %d", s.Partial)
	say(s.Foreign > 0, "from another engine version, kept and flagged: %d", s.Foreign)
	say(len(s.Running) > 0, "running now: shard %s", strings.Join(s.Running, ", "))
	for tasks := s.Queued; len(tasks) > 0; {
		t, n := tasks[0], 1
		for n < len(tasks) && tasks[n].Job == t.Job && tasks[n].State == t.State {
			n++
		}
		say(true, "Slurm job %d: %d of %d tasks %s", t.Job, n, t.Tasks,
			strings.TrimSuffix(t.State+", for "+t.Reason, ", for "))
		tasks = tasks[n:]
	}
	for _, damage := range s.Damage {
		say(true, "passed over: %s", damage)
	}
	return b.String()
}
