"""Reads the rule files of Epitran, and translates them into `rule` statements."""
