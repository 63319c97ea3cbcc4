package command

import (
	"context"
	"time"
)

// Some steps, such as solving a large chain, cannot be stopped halfway. None of
// them holds results, so after this long the program leaves without them.
const patience = 800 * time.Millisecond

// Saving a large network takes longer. Slurm allows 30 s by default.
const patienceToSave = 25 * time.Second

// await returns the command's error. After an interruption it waits only so long.
func (a *app) await(ctx context.Context, finished <-chan error) error {
	select {
	case err := <-finished:
		return err
	case <-ctx.Done():
	}
	select {
	case err := <-finished:
		return err
	case <-time.After(patience):
	}
	if a.storing.Load() {
		a.stderr.printf("osasim: saving the running points; interrupt again to leave without that")
		select {
		case err := <-finished:
			return err
		case <-time.After(patienceToSave):
		}
	}
	return ctx.Err()
}
