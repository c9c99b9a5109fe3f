package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/plugins"
)

type groebnerFlags struct {
	force                 bool
	order, solver, output string
	blocks, weights       []int
	threads               int
	certify, stats        bool
	timeout               budget
}

func init() {
	var f groebnerFlags
	cmd := &cobra.Command{
		Use:   "groebner FILE.ms",
		Short: "Compute the reduced Gröbner basis of a polynomial system",
		Long: `Read a system in msolve's format ("-" is standard input), and write its reduced
Gröbner basis, one monic polynomial a line. The first line of the file lists the
variables, the greatest first. The second has the characteristic, 0 or a prime
below 2^31. The polynomials follow, with commas between them:

  x,y
  0
  x^2 - 1/2*y,
  x*y - 3

Large systems are solved by randomised methods, whose risk of error is tiny;
--certify removes it. The exit status is 1 if time or memory runs out.`,
		Example: `  moiety groebner system.ms
  moiety groebner system.ms --order lex --certify
  moiety groebner system.ms --blocks 2,3      # eliminate the first two of five variables
  moiety groebner system.ms --threads 1 --stats -o basis.txt`,
		Args: oneArgument("one file in msolve's format"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd.Context(), args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.order, "order", "grevlex", "the monomial `order`: grevlex or lex")
	flags.IntSliceVar(&f.blocks, "blocks", nil, "the `sizes` of blocks of variables, each in grevlex order; earlier blocks decide first")
	flags.IntSliceVar(&f.weights, "weights", nil, "positive `weights` for grevlex, one for each variable")
	flags.IntVar(&f.threads, "threads", 0, "use at most `N` threads (default: all cores)")
	flags.BoolVar(&f.certify, "certify", false, "prove the result, whatever that costs")
	flags.BoolVar(&f.stats, "stats", false, "write the method and F4's statistics to standard error")
	flags.StringVar(&f.solver, "solver", "", "the `back end` to use in place of the built-in engine, such as singular")
	flags.Var(&f.timeout, "timeout", "give up after this `time` (default: never)")
	flags.StringVarP(&f.output, "output", "o", "", "write to this `file`")
	addForceFlag(flags, &f.force)
	completeWith(cmd, "order", "grevlex", "lex")
	root.AddCommand(cmd)
}

func (f groebnerFlags) run(ctx context.Context, path string) error {
	if f.threads < 0 {
		return fmt.Errorf("--threads: %d is negative", f.threads)
	}
	if cores := runtime.GOMAXPROCS(0); f.threads == 0 || f.threads > cores {
		f.threads = cores
	}
	if err := refuseOverwrite(path, f.output, f.force); err != nil {
		return err
	}
	name, text, err := readText(path)
	if err != nil {
		return err
	}
	if f.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Duration(f.timeout))
		defer cancel()
	}
	// The heap has few pointers, so collecting often costs little and saves a quarter of it.
	defer debug.SetGCPercent(debug.SetGCPercent(30))
	solution, err := f.solve(ctx, name, text)
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return exitError{exitUnmet, fmt.Errorf("%s: no basis within %v; try a longer --timeout", name, &f.timeout)}
	case errors.Is(err, groebner.ErrTooLarge):
		return exitError{exitUnmet, fmt.Errorf("%s: %w", name, err)}
	case err != nil:
		return err
	}
	if f.stats {
		writeGroebnerStats(os.Stderr, solution)
	}
	return writeOutput(f.output, func(w io.Writer) error {
		_, err := solution.WriteTo(w)
		return err
	})
}

func (f groebnerFlags) solve(ctx context.Context, name, text string) (*groebner.Solution, error) {
	problem, err := groebner.ParseMsolve(ctx, name, text)
	if err != nil {
		return nil, err
	}
	if problem.Ring.Order, err = f.monomialOrder(len(problem.Names)); err != nil {
		return nil, err
	}
	options := groebner.Options{Certify: f.certify, Threads: f.threads}
	if f.solver != "" && f.solver != plugins.None {
		host, err := plugins.Open(f.solver)
		if err != nil {
			return nil, fmt.Errorf("--solver: %w", err)
		}
		defer host.Close()
		if options.Backend = host.Groebner(ctx); options.Backend == nil {
			return nil, fmt.Errorf("--solver: %s computes no Gröbner bases; see moiety plugins", f.solver)
		}
	}
	return problem.Solve(ctx, options)
}

func (f groebnerFlags) monomialOrder(variables int) (order []groebner.Block, err error) {
	switch {
	case f.order == "lex" && (f.blocks != nil || f.weights != nil):
		return nil, errors.New("--order lex takes no --blocks or --weights")
	case f.order == "lex":
		return []groebner.Block{{Size: variables, Lex: true}}, nil
	case f.order != "grevlex":
		return nil, fmt.Errorf("--order: %q is unknown; choose grevlex or lex, or use --blocks or --weights", f.order)
	case f.weights != nil && len(f.weights) != variables:
		return nil, fmt.Errorf("--weights: %d weights for %d variables", len(f.weights), variables)
	case f.blocks == nil:
		return []groebner.Block{{Size: variables, Weights: f.weights}}, nil
	}
	start := 0
	for _, size := range f.blocks {
		if size < 1 || size > variables-start {
			break
		}
		block := groebner.Block{Size: size}
		if f.weights != nil {
			block.Weights = f.weights[start : start+size]
		}
		order, start = append(order, block), start+size
	}
	if len(order) < len(f.blocks) || start < variables {
		return nil, fmt.Errorf("--blocks: the sizes must be positive and sum to %d, the number of variables", variables)
	}
	return order, nil
}

func writeGroebnerStats(w io.Writer, solution *groebner.Solution) {
	stats, proof := solution.Stats, "probabilistic"
	if solution.Proved {
		proof = "exact"
	}
	fmt.Fprintf(w, "method: %s\nproof: %s\n", stats.Method, proof)
	if stats.Primes == 0 {
		return
	}
	fmt.Fprintf(w, "primes: %d\n", stats.Primes)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "degree\tpairs\trows\tcolumns\tentries\tnew\tzero\tseconds\t")
	for _, r := range stats.Rounds {
		fmt.Fprintf(table, "%d\t%d\t%d\t%d\t%d\t%d\t%d\t%.3f\t\n", r.Degree, r.Pairs, r.Rows, r.Columns, r.Entries, r.New, r.Zero, r.Time.Seconds())
	}
	_ = table.Flush() // standard error has nowhere to report to
}
