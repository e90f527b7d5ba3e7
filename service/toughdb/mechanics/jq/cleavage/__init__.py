"""Estimating the cleavage stress σc of a data set."""
