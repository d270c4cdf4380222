package sdpa

import (
	"bytes"
	"io"
	"math"
	"strconv"
)

// printer formats lines of numbers into a buffer. It keeps the first write error.
type printer struct {
	w   io.Writer
	buf []byte
	err error
	// csdp selects CSDP's spelling: %.18e, and a blank after every number.
	csdp bool
}

// word appends text and a blank.
func (p *printer) word(text string) { p.buf = append(append(p.buf, text...), ' ') }

func (p *printer) ints(values ...int) {
	for _, v := range values {
		p.buf = append(strconv.AppendInt(p.buf, int64(v), 10), ' ')
	}
}

func (p *printer) floats(values ...float64) {
	for _, v := range values {
		if p.csdp {
			p.buf = appendWide(p.buf, v)
		} else {
			p.buf = strconv.AppendFloat(p.buf, v, 'g', -1, 64)
		}
		if len(p.buf) >= bufferSize {
			p.flush()
		}
		p.buf = append(p.buf, ' ')
	}
}

// appendWide appends v in the shape of %.18e. Seventeen digits identify a float64,
// and strconv is ten times slower past eighteen, so the nineteenth is a 0.
func appendWide(b []byte, v float64) []byte {
	b = append(strconv.AppendFloat(b, v, 'e', 17, 64), 0)
	mark := bytes.LastIndexByte(b, 'e')
	if math.IsInf(v, 0) || math.IsNaN(v) {
		return b[:len(b)-1]
	}
	copy(b[mark+1:], b[mark:])
	b[mark] = '0'
	return b
}

func (p *printer) endLine() {
	if !p.csdp {
		p.buf = bytes.TrimSuffix(p.buf, []byte(" "))
	}
	p.buf = append(p.buf, '\n')
}

// entry prints a line of the sparse layout. Block, row and column count from 0.
func (p *printer) entry(matrix, block, row, col int, value float64) {
	p.ints(matrix, block+1, row+1, col+1)
	p.floats(value)
	p.endLine()
}

func (p *printer) flush() {
	if p.err == nil {
		_, p.err = p.w.Write(p.buf)
	}
	p.buf = p.buf[:0]
}

func (p *printer) close() error {
	p.flush()
	return p.err
}
