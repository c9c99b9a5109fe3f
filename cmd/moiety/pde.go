package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/moiety-crn/moiety/engine/pde"
	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/pipeline/batch"
	"github.com/moiety-crn/moiety/reports"
)

func init() {
	var p pdeRun
	cmd := &cobra.Command{
		Use:   "pde FILE",
		Short: "Find the polynomial conservation laws of partial differential equations",
		Long: `List every conservation law whose fluxes are polynomials of at most --degree in
the variables that --vars and --order name, and say whether the list is proved
complete. FILE, or "-" for standard input, is written like this:

  independent t, x
  constant a
  u_t = -a*u*u_x - u_xxx`,
		Example: `  moiety pde examples/kdv.pde --order 4 --degree 4
  moiety pde examples/kdv.pde --vars t,x,u,u_x,u_xx --degree 4
  moiety pde examples/kdv.pde --order 8 --degree 6 -o kdv.html`,
		Args: oneArgument("one .pde file"),
		RunE: func(cmd *cobra.Command, args []string) error {
			p.hasOrder = cmd.Flags().Changed("order")
			return p.run(cmd.Context(), args[0])
		},
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&p.ansatz.Variables, "vars", nil, "the `variables` of the fluxes, such as t,x,u,u_x")
	flags.IntVar(&p.ansatz.Order, "order", 2, "also take all derivatives up to order `N` that the equations leave free; with --vars, only if given")
	flags.IntVar(&p.ansatz.Degree, "degree", 3, "the highest degree `N` of the fluxes")
	flags.Var(&p.timeout, "timeout", "give up after this `time`, such as 5m (default: never)")
	p.output.addFlags(cmd)
	root.AddCommand(cmd)
}

// A pdeRun is the flags of the command pde.
type pdeRun struct {
	ansatz   pde.Ansatz
	hasOrder bool
	timeout  budget
	output   outputFlags
}

func (p *pdeRun) run(ctx context.Context, path string) error {
	format, err := p.output.choose(path)
	if err != nil {
		return err
	}
	if p.ansatz.Order < 0 {
		return fmt.Errorf("--order: %d is negative", p.ansatz.Order)
	}
	for i, name := range p.ansatz.Variables {
		p.ansatz.Variables[i] = strings.TrimSpace(name)
	}
	if len(p.ansatz.Variables) > 0 && !p.hasOrder {
		p.ansatz.Order = -1
	}
	name, text, err := readText(path)
	if err != nil {
		return err
	}
	if p.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Duration(p.timeout))
		defer cancel()
	}
	var laws *pde.Result
	system, err := pde.Parse(text)
	if err == nil {
		laws, err = pde.Laws(ctx, system, p.ansatz)
	}
	if errors.Is(err, context.DeadlineExceeded) {
		err = fmt.Errorf("not finished within %s; try a longer --timeout, or a smaller ansatz", &p.timeout)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	report := pipeline.NewPDEReport(name, p.command(path), system, laws)
	return p.output.write(format, func(w io.Writer) error { return reports.WritePDE(w, report, format) })
}

func (p *pdeRun) command(path string) string {
	words := []string{"moiety", "pde", path}
	if len(p.ansatz.Variables) > 0 {
		words = append(words, "--vars", strings.Join(p.ansatz.Variables, ","))
	}
	if p.ansatz.Order >= 0 {
		words = append(words, "--order", strconv.Itoa(p.ansatz.Order))
	}
	return batch.Quote(append(words, "--degree", strconv.Itoa(p.ansatz.Degree))...)
}
