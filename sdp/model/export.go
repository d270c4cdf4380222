package model

import (
	"fmt"
	"io"
	"strings"

	"github.com/sdpsub/sdpsub/sdpa"
)

// WriteSDPA writes the compiled model as a sparse SDPA file. Comments at its head
// say how its optimum gives the model's, and which of its x or blocks is which variable.
func (m *Model) WriteSDPA(w io.Writer) error {
	c, err := m.Compile()
	if err != nil {
		return err
	}
	if _, err := io.WriteString(w, c.legend()); err != nil {
		return err
	}
	return sdpa.Write(w, c.Problem)
}

func (c *Compiled) legend() string {
	var text strings.Builder
	fmt.Fprintf(&text, "* objective = %g * optimum + %g\n", c.Sign, c.Offset)
	if c.cells != nil {
		for _, k := range c.model.constraints {
			if k.isVariable {
				fmt.Fprintf(&text, "* block %d of Y is %+q\n", c.places[k].block+1, k.name)
			}
		}
		return text.String()
	}
	next := 0
	for _, v := range c.model.variables {
		for k, f := range v.entries {
			if next < len(c.kept) && f.terms[0].unknown == c.kept[next] {
				next++
				fmt.Fprintf(&text, "* x%d is %+q[%d,%d]\n", next, v.name, k/v.cols, k%v.cols)
			}
		}
	}
	return text.String()
}
