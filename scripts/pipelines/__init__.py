"""Random pipelines of HFST's programs, for differential_hfst.py."""
