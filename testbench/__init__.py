"""The sign-off, the proofs and the cocotb benches. They share `chips` and `tools`."""
