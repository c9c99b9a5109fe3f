package wire

import (
	"github.com/moiety-crn/moiety/engine/groebner"
	"github.com/moiety-crn/moiety/engine/poly"
)

// EncodePolynomials returns the messages for polys.
func EncodePolynomials(polys []poly.Poly) []*Polynomial {
	messages := make([]*Polynomial, len(polys))
	for i, p := range polys {
		messages[i] = encodePolynomial(p)
	}
	return messages
}

// DecodePolynomials returns the polynomials of messages.
func DecodePolynomials(messages []*Polynomial) (_ []poly.Poly, err error) {
	polys := make([]poly.Poly, len(messages))
	for i, m := range messages {
		if polys[i], err = m.decode(); err != nil {
			return nil, err
		}
	}
	return polys, nil
}

// EncodeIdeal returns the message for the generators of an ideal in a ring.
func EncodeIdeal(ring groebner.Ring, generators []poly.Poly) *Ideal {
	m := &Ideal{Variables: uint32(ring.Variables), Characteristic: ring.Characteristic, Generators: EncodePolynomials(generators)}
	for _, b := range ring.Order {
		m.Order = append(m.Order, &Block{Size: uint32(b.Size), Lex: b.Lex, Weights: convert[uint32](b.Weights)})
	}
	return m
}

// Decode returns the ring and the generators of a message.
func (m *Ideal) Decode() (groebner.Ring, []poly.Poly, error) {
	ring := groebner.Ring{Variables: int(m.Variables), Characteristic: m.Characteristic}
	for _, b := range m.Order {
		ring.Order = append(ring.Order, groebner.Block{Size: int(b.Size), Lex: b.Lex, Weights: convert[int](b.Weights)})
	}
	generators, err := DecodePolynomials(m.Generators)
	return ring, generators, err
}
