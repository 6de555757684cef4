"""Moment-rotation curves, from a test or a shell analysis, reduced to what a frame analysis needs."""
