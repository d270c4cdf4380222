package sdpa

import (
	"github.com/dustin/go-humanize"

	"github.com/sdpsub/sdpsub/sdp"
)

// The fixed limits, which docs/formats.md lists. They are far above any problem
// that can be solved, and low enough that a corrupt header is refused at once.
const (
	maxMatrices = 100_000_000
	maxBlocks   = 100_000_000
	maxRows     = 100_000_000
	// maxDenseValues makes a file of at least 1 GB.
	maxDenseValues = 500_000_000
	// maxUnusedRows bounds the memory that a small file can claim by its sizes alone.
	maxUnusedRows = 1 << 20
	// maxField holds the exact decimal expansion of any float64.
	maxField = 4096

	// Input that brings no new value (blanks, comments, repeats) may run on for
	// maxPadding bytes, and every new value earns back paddingPerValue of them.
	maxPadding      = 64 << 20
	paddingPerValue = 512
	// Repeated entries may number maxRepeats, and two more for each new one.
	// A file with both triangles has one for each.
	maxRepeats = 1 << 18
)

// What reading holds at its peak, in bytes.
const (
	// bytesPerEntry is a record and a blocks.Entry.
	bytesPerEntry = 24 + 32
	// bytesPerMatrix is a slice, a count, and a cost in a slice that is growing.
	bytesPerMatrix = 24 + 8 + 16
	// bytesPerBlock is a size in a slice that is growing, and its first row.
	bytesPerBlock = 16 + 8
	bytesPerValue = 8
)

// reserve accounts for count items that are about to be allocated.
func (s *scanner) reserve(count, bytesEach int) error {
	s.reserved += int64(count) * int64(bytesEach)
	if limit := s.options.MaxMemory; limit > 0 && s.reserved > limit {
		return s.errorf("%w: reading needs at least %s, and the limit is %s",
			sdp.ErrMemory, humanize.IBytes(uint64(s.reserved)), humanize.IBytes(uint64(limit)))
	}
	return nil
}
