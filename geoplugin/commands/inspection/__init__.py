"""`inspect`: what is recognised in one input file, as data and as a plan."""
