"""The cocotb benches. See docs/reference/vectors.md."""
