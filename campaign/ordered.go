package campaign

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
)

// Workers may run this many items ahead of the one that is due. It bounds memory.
const window = 1024

// inOrder runs work for 0 to n−1 on several goroutines, and hands the results to
// use in that order. It returns the first error, once all goroutines have stopped.
func inOrder[T any](
	ctx context.Context, workers, n int, work func(context.Context, int) (T, error), use func(int, T) error,
) error {
	ctx, cancel := context.WithCancelCause(ctx)
	var group sync.WaitGroup
	defer group.Wait()
	defer cancel(nil)

	ring := make([]chan T, min(n, window+workers))
	for i := range ring {
		ring[i] = make(chan T, 1)
	}
	room := make(chan struct{}, len(ring))
	var next atomic.Int64
	for range min(workers, n) {
		group.Go(func() {
			for ctx.Err() == nil {
				select {
				case room <- struct{}{}:
				case <-ctx.Done():
					return
				}
				i := int(next.Add(1)) - 1
				if i >= n {
					return
				}
				result, err := work(ctx, i)
				if err != nil {
					cancel(err)
					return
				}
				ring[i%len(ring)] <- result
			}
		})
	}
	for i := range n {
		// Waking this goroutine for each short item would cost a tenth of the item.
		if len(ring[i%len(ring)]) == 0 && n > window {
			time.Sleep(time.Millisecond)
		}
		select {
		case result := <-ring[i%len(ring)]:
			if err := use(i, result); err != nil {
				cancel(err)
				return err
			}
			<-room
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return nil
}
