"""The hosts. They move cells in and out, and nothing else."""
