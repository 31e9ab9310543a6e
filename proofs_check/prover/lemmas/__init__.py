"""Textbook lemmas that the proofs share. Each is proved from the rules, so none has to be trusted."""
