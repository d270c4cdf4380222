package sdpa

import (
	"bytes"
	"math"
	"unicode"

	"github.com/sdpsub/sdpsub/blocks"
)

// header is all that comes before a problem's matrices.
type header struct {
	m     int
	shape blocks.Shape
	c     []float64
	// sizesLine is where the block sizes start, and sizesOnLine how many stand there.
	sizesLine, sizesOnLine int
}

func readHeader(s *scanner) (*header, error) {
	if !s.seek() {
		return nil, s.errorf("there is no problem here: the file is empty or holds only comments")
	}
	m, err := readCount(s, "the number of matrices", 0, maxMatrices)
	if err != nil {
		return nil, err
	}
	if err := s.reserve(m, bytesPerMatrix); err != nil {
		return nil, err
	}
	count, err := readCount(s, "the number of blocks", 1, maxBlocks)
	if err != nil {
		return nil, err
	}
	if err := s.reserve(count, bytesPerBlock); err != nil {
		return nil, err
	}
	h := &header{m: m}
	if err := h.readSizes(s, count); err != nil {
		return nil, err
	}
	return h, h.readCosts(s)
}

// wholeNumber converts a header field. A label may be glued to it, as in "2S".
func wholeNumber(field []byte) (value float64, ok bool) {
	if value, ok = parseNumber(bytes.TrimRightFunc(field, unicode.IsLetter)); !ok {
		return 0, false
	}
	return value, isWhole(value)
}

func readCount(s *scanner, what string, least, most int) (int, error) {
	if !s.seek() {
		return 0, s.errorf("the file ends before %s", what)
	}
	field := s.field()
	count, ok := wholeNumber(field)
	switch {
	case !ok || count < float64(least):
		return 0, s.errorf(`%s must be a whole number from %d up, not %s (a comment starts with " or *)`, what, least, quote(field))
	case count > float64(most):
		return 0, s.errorf("%w: %s is %s, and at most %d are read", ErrLimit, what, quote(field), most)
	}
	if surplus := skipSurplus(s); surplus > 0 {
		s.warnAt(s.fieldLine, "ignoring %s after %s", plural(surplus, "surplus number"), what)
	}
	return int(count), nil
}

// skipSurplus passes the rest of a line, and counts the numbers that come before any label.
func skipSurplus(s *scanner) int {
	for surplus := 0; ; surplus++ {
		if _, ok := parseNumber(s.field()); !ok {
			s.skipRest()
			return surplus
		}
	}
}

func (h *header) readSizes(s *scanner, count int) error {
	for rows := 0; len(h.shape) < count; s.values++ {
		if !s.seek() {
			return h.tooFewSizes(s, count)
		}
		field := s.field()
		if h.sizesLine == 0 {
			h.sizesLine = s.fieldLine
		}
		size, ok := wholeNumber(field)
		switch {
		case (!ok || size == 0) && (s.fieldLine != h.sizesLine || field[0] == '='):
			return h.tooFewSizes(s, count)
		case !ok || size == 0:
			return s.errorf("block size %d of %d must be a whole number other than 0, not %s", len(h.shape)+1, count, quote(field))
		case math.Abs(size) > float64(maxRows-rows):
			return s.errorf("%w: with size %s the blocks have more than %d rows", ErrLimit, quote(field), maxRows)
		case s.fieldLine == h.sizesLine:
			h.sizesOnLine++
		}
		h.shape, rows = append(h.shape, int(size)), rows+int(math.Abs(size))
	}
	surplus := skipSurplus(s)
	if surplus > 0 && h.sizesWrap() {
		return h.tooFewSizes(s, count)
	}
	if surplus > 0 {
		s.warnAt(h.sizesLine, "ignoring %s after the block sizes", plural(surplus, "surplus number"))
	}
	return nil
}

// sizesWrap reports whether sizes came from further lines. If anything then fails
// to fit, those lines were c and the sizes too few.
func (h *header) sizesWrap() bool { return h.sizesOnLine < len(h.shape) }

func (h *header) tooFewSizes(s *scanner, count int) error {
	if h.sizesLine == 0 {
		return s.errorf("the file ends before the block sizes")
	}
	return s.errorAt(h.sizesLine, "too few block sizes: found %d of %d", h.sizesOnLine, count)
}
