package blocks

// Map is a list of constraint matrices F1..Fm, seen as the linear map x → Σ xᵢFᵢ.
type Map []Sparse

// Apply sets dst to Σ xᵢFᵢ.
func (f Map) Apply(dst Matrix, x []float64) {
	dst.Zero()
	for i, s := range f {
		dst.AddSparse(x[i], s)
	}
}

// Adjoint sets dst[i] to Fᵢ•y.
func (f Map) Adjoint(dst []float64, y Matrix) {
	for i, s := range f {
		dst[i] = s.Dot(y)
	}
}
