// Package breach turns the faults of code that a program has brought into errors.
package breach

import (
	"fmt"
	"runtime/debug"
)

// A Breach is the panic of a protocol or policy that has broken a rule.
type Breach struct{ Text string }

func (b *Breach) Error() string { return b.Text }

// Guard runs code that a program may have brought, and turns its panic into an error.
func Guard(run func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *Breach:
			err = cause
		default:
			err = fmt.Errorf("a protocol, policy or law has panicked: %v\n%s", cause, debug.Stack())
		}
	}()
	run()
	return nil
}
