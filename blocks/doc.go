// Package blocks is the space that semidefinite programs live in: block-diagonal
// symmetric matrices under the trace inner product A•B = tr(AB).
//
// Problem data is [Sparse]; a [Map] is the list F1..Fm seen as the linear map
// x → Σ xᵢFᵢ; points are a [Matrix], whose blocks are dense, diagonal or factored.
//
// Indices start at 0, dense data is row-major, and destinations come first.
// Constructors keep the slices they are given. As in gonum's mat package, the
// arithmetic panics on operands whose shapes do not match: data from outside
// goes through [Shape.Check], [Sparse.Check] and [Matrix.Check] first.
package blocks
