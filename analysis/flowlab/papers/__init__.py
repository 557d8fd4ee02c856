"""Reruns the experiments of configs/papers, and sets their tables beside the published ones."""
