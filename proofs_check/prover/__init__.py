"""Proofs for every dimension. A reader must trust `terms`, `solver`, `kernel` and `rules`, and read `notation`.

Everything else only asks the kernel for facts. docs/proofs.md is the guide. z3 is loaded with this package's modules.
"""
