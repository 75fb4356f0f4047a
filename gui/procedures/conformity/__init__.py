"""The pages of a gauge check and of a single point."""
