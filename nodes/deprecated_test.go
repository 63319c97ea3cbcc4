package nodes

import (
	"reflect"
	"testing"
)

// apidiff does not look through an alias into another package.
func TestReleasedMembersRemain(t *testing.T) {
	for owner, names := range map[reflect.Type][]string{
		reflect.TypeFor[MAC](): {
			"Control", "Choice", "Buffer", "Switch", "Policy", "Told", "TimeOut", "Retransmit", "Access", "Error",
			"Terminate", "ChannelsAlike", "Packet", "ArrivalRate", "Queue", "Internal",
		},
		reflect.TypeFor[Counts](): {
			"Sent", "Punctured", "Interfering", "Connections", "Completed", "Aborted", "Dropped", "Arrived",
			"Overflowed", "Queued", "Delay", "LostDelay", "Delays", "Internal",
		},
		reflect.TypeFor[Network](): {
			"Arrive", "Hear", "Preempt", "Interfere", "Transmit", "Contend", "Handshake", "Complete", "SetUp",
			"Collect", "SentByNode", "Snapshot", "Watch",
		},
	} {
		for _, name := range names {
			_, isField := owner.FieldByName(name)
			if _, isMethod := reflect.PointerTo(owner).MethodByName(name); !isField && !isMethod {
				t.Errorf("%v has lost %s", owner, name)
			}
		}
	}
}
