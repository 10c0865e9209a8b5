"""A schedule at once, for every variant and rule, with no compiled code.

Stockpiles that are there from the outset get their places first (`layouts`). The work is then put
in a few sensible orders (`sweeps`, `dispatch`), each vessel gets ground and machines in its turn
(`loading`), and the best outcome is kept (`construct`).
"""
