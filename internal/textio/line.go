package textio

import "fmt"

// A LineError is a fault at a line. Whoever knows the file's name adds the place.
type LineError struct {
	Line int64
	text string
}

func (e *LineError) Error() string { return e.text }

// AtLine returns a [LineError].
func AtLine[N int | int64](line N, format string, args ...any) error {
	return &LineError{int64(line), fmt.Sprintf(format, args...)}
}
