"""The commands that need no shell analysis: check, calibrate and optimise."""
