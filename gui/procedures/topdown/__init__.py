"""The pages of a top-down study."""
