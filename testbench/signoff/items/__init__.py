"""One module for each item of the sign-off. Each has `NEEDS`, for the installer, and `assess`."""
