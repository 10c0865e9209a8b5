"""The pooled terminal as a CP-SAT model, whole or a few vessels at a time.

Unlike prices, it knows that stockpiles come whole. Every time is rounded down to a tick, so each
schedule has an image in it that costs no more.
"""
