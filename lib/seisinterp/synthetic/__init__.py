"""Modelled data and patterns of missing traces. All randomness is seeded."""
