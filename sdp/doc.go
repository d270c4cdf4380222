// Package sdp solves semidefinite programs, and returns feasible points and a
// checked bracket on the optimum whenever it stops.
//
// A [Problem] is the pair of programs that an SDPA file holds:
//
//	LMI side       min c·x    subject to  F(x) = Σ xᵢFᵢ − F0 ⪰ 0
//	equality side  max F0•Y   subject to  Fᵢ•Y = cᵢ,  Y ⪰ 0
//
// Any feasible x gives an upper bound and any feasible Y a lower bound. [Solve]
// reports a bound only after the checker behind [Verify] has accepted its point
// against the original data. The checks are in floating point, not interval arithmetic.
//
// Package sdpa reads problems from files, package model builds them from named
// variables, and package radial has Renegar's algorithms for any cone.
//
// Nothing here prints, exits or modifies its arguments, and all of it may be
// called from several goroutines at once.
package sdp
