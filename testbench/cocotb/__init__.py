"""The cocotb benches. See docs/vectors.md."""
