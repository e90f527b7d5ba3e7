"""The Engineering Treatment Model of Schwalbe, Cornec and Heerens (1991)."""
