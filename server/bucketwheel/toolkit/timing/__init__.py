"""The one home of the timing rules: when each pass of a list can start, and each stacking.

Every function here is `portable`. It runs as plain Python on lists, so that a first answer needs no
compilation, and is compiled as it stands into any hot loop that calls it on arrays.
"""
