"""A collaborative study from its raw results (ISO 5725-2, with the robust algorithms of ISO 5725-5)."""
