package main

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/moiety-crn/moiety/cmd/moiety/internal/export"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/laws"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/reduce"
)

type reduceCommand struct {
	converter
	keep, kinds []string
	degree      int
	removal     fastFlags
}

func init() {
	c := &reduceCommand{converter: converter{formats: []export.Format{export.ODE, export.SBML}}}
	cmd := &cobra.Command{
		Use:   "reduce MODEL -o FILE",
		Short: "Remove variables: exactly, or because they are fast",
		Long: `Write a model with the same solutions and one variable fewer for each law.
Totals become parameters that follow the initial values, and eliminated variables
live on as rules. A law that an event breaks is left alone. With --small, --slow,
--orders or --order, each approximate law becomes a slow variable.

--fast, --limit and --auto remove fast variables, which is an approximation. The
notes say whether the fast variables do settle where the reduction puts them,
and how large the error is in a simulation of both models.`,
		Example: `  moiety reduce examples/mapk.xml -o reduced.xml
  moiety reduce examples/michaelis-menten.crn --keep S,P
  moiety reduce examples/quasi-equilibrium.ode --small delta --keep S
  moiety reduce examples/epidemic.xml --laws loglinear
  moiety reduce examples/michaelis-menten.crn --fast ES
  moiety reduce examples/quasi-equilibrium.ode --small delta --limit --report errors.html
  moiety reduce examples/mapk.xml --auto --tolerance 2%`,
		Args: oneArgument("one model"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := c.checkFastFlags(cmd.Flags(), args[0]); err != nil {
				return err
			}
			return c.run(cmd.Context(), args[0], export.ODE.Name, func(ctx context.Context, s *ode.System) (*ode.System, error) {
				if c.removal.asked() {
					return c.removeFast(ctx, args[0], s)
				}
				return c.reduce(ctx, s)
			})
		},
	}
	c.addFlags(cmd)
	flags := cmd.Flags()
	flags.StringSliceVar(&c.keep, "keep", nil, "do not eliminate these `variables`")
	flags.StringSliceVar(&c.kinds, "laws", []string{"monomial"}, "the `kinds` of law to use after the linear ones: "+strings.Join(c.kindNames(), ", "))
	flags.IntVar(&c.degree, "degree", 3, "the highest degree `N` of polynomial laws")
	c.removal.add(flags)
	addApproximateFlags(flags, &c.options.Approximate)
	completeWith(cmd, "laws", c.kindNames()...)
	root.AddCommand(cmd)
}

type lawFinder func(context.Context, *ode.System) ([]laws.Law, error)

func (c *reduceCommand) finders() map[string]lawFinder {
	return map[string]lawFinder{
		"linear":   func(context.Context, *ode.System) ([]laws.Law, error) { return nil, nil },
		"monomial": laws.Monomial, "loglinear": laws.LogLinear,
		"polynomial": func(ctx context.Context, s *ode.System) (found []laws.Law, err error) {
			all, err := laws.Polynomial(ctx, s, laws.PolynomialOptions{Degree: c.degree})
			if err != nil {
				return nil, err
			}
			for _, generator := range all.Generators {
				if generator.Degree > 1 {
					found = append(found, generator.Law)
				}
			}
			return found, nil
		},
	}
}

func (c *reduceCommand) kindNames() []string { return slices.Sorted(maps.Keys(c.finders())) }

func (c *reduceCommand) reduce(ctx context.Context, s *ode.System) (_ *ode.System, err error) {
	options := reduce.Options{Keep: c.keep}
	for _, kind := range c.kinds {
		find := c.finders()[kind]
		if find == nil {
			return nil, fmt.Errorf("--laws: %q is unknown%s", kind, cmp.Or(expr.DidYouMean(kind, c.kindNames()), "; choose from "+strings.Join(c.kindNames(), ", ")))
		}
		found, err := find(ctx, s)
		if err != nil {
			return nil, err
		}
		for _, law := range found {
			options.Nonlinear = append(options.Nonlinear, law.Expr)
		}
	}
	if truncation := ode.Truncation(c.options.Approximate); !truncation.IsZero() {
		if options.Truncated, err = s.Truncate(ctx, truncation); err != nil {
			return nil, err
		}
	}
	return reduce.Eliminate(ctx, s, options)
}
