"""SPU on benchmarks that the paper does not treat."""
