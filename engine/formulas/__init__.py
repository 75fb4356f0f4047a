"""Measurement models. A formula is parsed into a list of arithmetic steps, and its text is never executed."""
