"""The ductile-to-brittle transition: the Master Curve, T0, its confidence, mixtures and test planning."""
