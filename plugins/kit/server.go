package kit

import (
	"context"
	"sync"

	"github.com/moiety-crn/moiety/plugins/internal/wire"
)

type server struct {
	wire.UnimplementedBackendServer
	backend Backend

	// busy is held throughout every call, so that Describe returns only when
	// cancelled work has stopped.
	busy        sync.Mutex
	description *wire.Description
}

func (s *server) Describe(ctx context.Context, _ *wire.DescribeRequest) (_ *wire.Description, err error) {
	s.busy.Lock()
	defer s.busy.Unlock()
	if s.description == nil {
		b, version := s.backend, ""
		if b.Version != nil {
			if version, err = b.Version(ctx); err != nil {
				return nil, err
			}
		}
		s.description = &wire.Description{
			Version: version, Decide: b.Decide != nil, Model: b.Decide != nil && b.Models,
			Eliminate: b.Eliminate != nil, Groebner: b.Groebner != nil,
		}
	}
	return s.description, nil
}

func (s *server) Decide(ctx context.Context, question *wire.Formula) (*wire.Decision, error) {
	s.busy.Lock()
	defer s.busy.Unlock()
	f, err := question.Decode()
	if err != nil {
		return nil, err
	}
	decision, err := s.backend.Decide(ctx, f)
	return wire.EncodeDecision(decision), err
}

func (s *server) Eliminate(ctx context.Context, question *wire.Formula) (*wire.Formula, error) {
	s.busy.Lock()
	defer s.busy.Unlock()
	f, err := question.Decode()
	if err != nil {
		return nil, err
	}
	f, err = s.backend.Eliminate(ctx, f)
	return wire.EncodeFormula(f), err
}

func (s *server) Groebner(ctx context.Context, question *wire.Ideal) (*wire.Basis, error) {
	s.busy.Lock()
	defer s.busy.Unlock()
	ring, generators, err := question.Decode()
	if err != nil {
		return nil, err
	}
	basis, err := s.backend.Groebner(ctx, ring, generators)
	return &wire.Basis{Polynomials: wire.EncodePolynomials(basis)}, err
}
