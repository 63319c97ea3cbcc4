package detail

// MaxChannels is the size of the tuned engine's arrays.
const MaxChannels = 4096

// GroupSize is the size of group g when total things are split evenly, larger groups first.
func GroupSize(total, groups, g int) int { return (total + groups - 1 - g) / groups }
