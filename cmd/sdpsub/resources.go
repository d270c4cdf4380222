package main

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/sdpsub/sdpsub/internal/memory"
	"github.com/sdpsub/sdpsub/sdp"
)

const (
	// gcPercent trades collections, which are cheap on a heap of plain numbers, for a lower peak.
	gcPercent = 50
	// ballastSize lets a short run end before its first collection.
	ballastSize = 48 << 20
	// ballastShare keeps the ballast out of a memory limit that it would take much of.
	ballastShare = 16
)

// ballast raises the collector's goal. Nothing touches it, so it takes no real memory.
var ballast []byte //nolint:unused // being held is its purpose

// claimResources sets the process's threads and collector by s, and fills in the default memory limit.
func claimResources(s *sdp.Settings) {
	if s.Threads > 0 {
		s.Threads = min(s.Threads, runtime.NumCPU())
		runtime.GOMAXPROCS(s.Threads)
	}
	if s.MaxMemory == 0 {
		s.MaxMemory = memory.Default()
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(s.MaxMemory)
	}
	if os.Getenv("GOGC") == "" && s.MaxMemory > ballastShare*ballastSize {
		// Allocating the ballast would itself start a collection.
		debug.SetGCPercent(-1)
		ballast = make([]byte, ballastSize)
		debug.SetGCPercent(gcPercent)
	}
}
