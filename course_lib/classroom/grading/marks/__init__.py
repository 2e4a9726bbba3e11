"""From what the cells did to marks, which a person can then complete or override."""
