"""A whole building: each footing's checks, size and β, under the combinations of its actions."""
