"""Keep tests of different materials out of one data set."""
