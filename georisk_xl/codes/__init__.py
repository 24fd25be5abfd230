"""Design codes as data: actions, the rules that combine them, and partial factors."""
