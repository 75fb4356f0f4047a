"""Uncertainty from a method's collaborative study (ISO 21748). Bare clause numbers are that standard's."""
