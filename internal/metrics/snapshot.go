package metrics

import (
	"gyre/internal/config"
	"gyre/internal/observe"
)

// Snapshot is the server at one instant.
type Snapshot struct {
	// Info is the text of INFO ALL.
	Info string
	// Settings are those that are to be series. Each is a number.
	Settings  []config.Pair
	Databases int
	Started   int64 // Unix seconds
	Observed  observe.Figures
}
