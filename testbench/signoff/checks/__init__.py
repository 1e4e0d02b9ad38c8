"""One module a check. Each has `NEEDS`, for tools/install.sh, and `check`."""
