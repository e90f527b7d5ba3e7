"""The J–Q model of cleavage: stress fields, constraint, prediction and the cleavage stress."""
