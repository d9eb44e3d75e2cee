"""The compendium as a static site. It has no text of its own: see `__main__.py`."""
