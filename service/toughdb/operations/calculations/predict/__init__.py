"""Predicting Jc with the J–Q model, from a stored group of tests."""
