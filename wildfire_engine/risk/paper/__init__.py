"""The paper's models: λ(t, k, m) = (μ_k + Σ α[u_j, k] β exp(−β(t − t_j))) · f(m)."""
