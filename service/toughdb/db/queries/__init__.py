"""Reading what is stored. The fronts hold no SQL of their own."""
