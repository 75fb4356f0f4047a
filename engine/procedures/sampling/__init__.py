"""Uncertainty from sampling (GOST R 8.878). Bare clause numbers are that standard's."""
