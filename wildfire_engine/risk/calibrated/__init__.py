"""The calibrated Hawkes model: rate(d, k) = (μ_k + excitation(d, k)) · exp(γᵀ m(d, k))."""
