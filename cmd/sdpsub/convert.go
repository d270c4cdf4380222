package main

import (
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdpsub/sdpsub/sdpa"
)

// conversion rewrites a problem or, if problem is set, a solution of that problem.
type conversion struct {
	in, out, problem, to string
	solver               solverFlags
}

func convertCommand() *cobra.Command {
	c := &conversion{}
	cmd := &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Rewrite a problem or a solution cleanly, in any layout",
		Long: `Read any problem that solve reads, and write it sorted and tidy, as other solvers expect.
Numbers keep their exact values; comments are dropped. OUT is dense if its name ends in .dat,
and otherwise sparse, unless --to says. A name that ends in .gz is compressed, and - is a standard stream.

With --problem, IN and OUT are solutions of that problem.`,
		Example: `  sdpsub convert untidy.txt clean.dat-s
  sdpsub convert problem.dat-s - --to dense
  sdpsub convert --problem big.dat-s big.sol for-csdp.sol --to csdp`,
		Args: needArgs("IN", "OUT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			c.in, c.out = args[0], args[1]
			if err := c.check(); err != nil {
				return err
			}
			claimResources(&c.solver.Settings)
			files := &loader{maxMemory: c.solver.MaxMemory}
			fill, err := c.read(cmd, files)
			if printWarnings(cmd, files.warnings); err != nil {
				return err
			}
			return writeInterruptibly(cmd, c.out, fill)
		},
	}
	addChoice(cmd, &c.to, "to", "the `LAYOUT` to write", "auto", "sparse", "dense", string(sdpa.CSDP), string(sdpa.Factored))
	cmd.Flags().StringVar(&c.problem, "problem", "", "convert a solution of the problem in `FILE`")
	c.solver.registerResources(cmd)
	return cmd
}

func (c *conversion) check() error {
	switch forProblem := c.to == "sparse" || c.to == "dense"; {
	case forProblem && c.problem != "":
		return usageErrorf("--to %s is a layout of problems, but --problem says that IN is a solution", c.to)
	case !forProblem && c.to != "auto" && c.problem == "":
		return usageErrorf("--to %s is a layout of solutions, and needs --problem", c.to)
	default:
		return checkFiles([]string{c.in, c.problem}, []string{c.out})
	}
}

// read reads the input and returns the function that writes it.
func (c *conversion) read(cmd *cobra.Command, files *loader) (func(io.Writer) error, error) {
	if c.problem != "" {
		p, err := files.problem(cmd.Context(), c.problem)
		if err != nil {
			return nil, err
		}
		solution, err := files.solution(cmd.Context(), c.in, p)
		return func(w io.Writer) error { return sdpa.WriteSolution(w, p, solution, sdpa.Format(c.to)) }, err
	}
	write := sdpa.Write
	if c.to == "dense" || c.to == "auto" && strings.HasSuffix(strings.TrimSuffix(c.out, ".gz"), ".dat") {
		write = sdpa.WriteDense
	}
	p, err := files.problem(cmd.Context(), c.in)
	return func(w io.Writer) error { return write(w, p) }, err
}
