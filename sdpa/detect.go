package sdpa

// sureEntries valid entries in a row do not occur in a dense file.
const sureEntries = 32

// census describes the first lines after the header.
type census struct {
	lines, values int
	// fives counts the lines of five fields. Of those, valid are entries, fresh are entries
	// at new positions, and plausible would be fresh if indices could also count from 0.
	fives, valid, fresh, plausible int
	brackets                       bool
	// complete is set if the lines are all that the file has.
	complete bool
}

func takeCensus(s *scanner, sp space) census {
	ahead, complete := s.lookahead()
	c, seen := census{complete: complete}, map[[entryFields - 1]float64]bool{}
	for ahead.seek() {
		if c.lines == sureEntries && c.valid == c.lines && c.fresh > 1 {
			break
		}
		var n numbers
		for field := ahead.field(); field != nil; field = ahead.field() {
			value, _ := parseNumber(field) // the reader proper reports faults
			n.add(field, value)
		}
		if !complete && !ahead.more() && c.lines > 0 {
			break // the buffer ends within this line
		}
		c.count(n, sp, !seen[n.indices()])
		seen[n.indices()] = true
	}
	c.brackets = ahead.brackets > 0 || s.depth > 0
	return c
}

func (c *census) count(n numbers, sp space, isNew bool) {
	c.lines, c.values = c.lines+1, c.values+n.count
	if n.count == entryFields {
		c.fives++
	}
	if isNew && sp.holds(n, 0) {
		c.plausible++
	}
	if sp.holds(n, 1) {
		c.valid++
		if isNew {
			c.fresh++
		}
	}
}

// isDense decides on the layout of the matrices that follow. For a faulty file it
// picks the layout whose reader will name the fault best.
func isDense(s *scanner, sp space) bool {
	if s.depth = 0; !s.seek() {
		return false
	}
	c := takeCensus(s, sp)
	switch {
	case c.valid == c.lines:
		return false
	case !c.complete:
		return 2*c.plausible < c.lines
	case float64(c.values) != denseValues(sp):
		return 2*c.fives < c.lines && (c.brackets || c.valid == 0 && c.values >= entryFields)
	case c.brackets || c.fives < c.lines:
		return c.brackets || 2*c.fresh < c.lines
	case 2*c.fresh < c.lines:
		s.warnAt(s.line, "the matrices are read as dense: their lines have five numbers each, but are not valid entries")
		return true
	default:
		return false
	}
}
