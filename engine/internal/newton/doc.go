// Package newton finds real solutions of equations in floating point, and
// proves them by Krawczyk's test. It takes equations in two forms.
//
// Equations are any formulas, as many as there are unknowns. Solve finds a root
// near a start, and Prove encloses it.
//
// A System is any number of Laurent polynomials, whose solutions with no
// coordinate zero may form a manifold. Project moves a point onto them, in
// logarithmic coordinates. With enough symbols held at exact values the rest
// are a Root, which may be recognised as rational.
package newton
