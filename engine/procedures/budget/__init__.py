"""Uncertainty budgets by the GUM and JCGM 101 (ISO/TS 21749, 6 and 7; ISO 21748, 11 and 12)."""
