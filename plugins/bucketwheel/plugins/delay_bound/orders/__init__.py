"""A built yard, solved by going through the orders of its passes, one pass a level.

Sorted by turning time, every pass of a schedule comes after those that it waits for, so listing
passes and starting each as early as it can reaches the best schedule. All that a partial list
passes on is its *heads*: the earliest start of each way to make each remaining pass, and the
berths. A label that has made the same passes as another, at no more cost and with no later head,
dominates it.

Only so many labels are kept at a level. The least estimate among those dropped is then a bound, and
if none is dropped the search is a proof.

A vessel sails on its first tide, which is no sooner for a later end. Berths count as alike, and a
pass that several rails could make takes no machine. Under those rules, and with shiploaders or a
sailing gap, it is only a bound.

Of the longest pauses, labels keep only what follows from their heads, since a later start could
otherwise be the better one. `branching` mends a best list that breaks a pause.
"""
