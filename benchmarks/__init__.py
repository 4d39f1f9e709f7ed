"""Speed and skill, measured: `make benchmarks`."""
