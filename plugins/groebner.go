package plugins

import (
	"context"
	"fmt"
	"slices"

	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/poly"
	"github.com/moiety-crn/moiety/plugins/internal/wire"
)

// Groebner returns the first back end named to [Open] that computes Gröbner
// bases, or nil if there is none, and the built-in engine is to be used. Other
// people's plugins are started, to learn what they can do.
func (h *Host) Groebner(ctx context.Context) groebner.Backend {
	if !h.named {
		return nil
	}
	for _, b := range h.backends() {
		if !b.may((*wire.Description).GetGroebner) {
			continue
		}
		// A bundled one that cannot start says why at the first question.
		if b.own != nil || slices.Contains(b.status(ctx).Abilities, Groebner) {
			return basisBackend{b}
		}
	}
	return nil
}

type basisBackend struct{ *backend }

func (b basisBackend) Name() string { return b.name }

func (b basisBackend) Basis(ctx context.Context, ring groebner.Ring, generators []poly.Poly) (basis []poly.Poly, err error) {
	_, err = b.ask(ctx, (*wire.Description).GetGroebner, func(s *session) error {
		reply, err := s.Groebner(ctx, wire.EncodeIdeal(ring, generators))
		if err != nil {
			return err
		}
		if basis, err = wire.DecodePolynomials(reply.Polynomials); err != nil {
			return refuse(err.Error())
		}
		return checkBasis(ring, generators, basis)
	})
	switch {
	case err == nil:
		return basis, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	}
	return nil, fmt.Errorf("%s: %w", b.name, err)
}

// checkBasis refuses a basis that does not lie in the ring of the generators.
func checkBasis(ring groebner.Ring, generators, basis []poly.Poly) error {
	parameters := map[int]bool{}
	for _, g := range generators {
		for _, v := range g.Vars() {
			parameters[v] = true
		}
	}
	for _, p := range basis {
		if p.IsZero() || slices.ContainsFunc(p.Vars(), func(v int) bool { return v >= ring.Variables && !parameters[v] }) {
			return refuse("an element is zero or lies outside the ring")
		}
	}
	return nil
}
