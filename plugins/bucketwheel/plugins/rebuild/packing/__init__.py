"""A second search, which lets stockpiles, passes and vessels overlap for a fine.

Where every plan must keep the rules, a tighter packing gains nothing until a whole cargo fits in
the room that it makes. Here every vessel begins on time and each overlap is a slope to follow.
Fines rise where an overlap lasts, until it is gone or some vessel finds it cheaper to wait. This is
guided local search. A move books nothing again, so it costs a small part of one of the other
search's, which then mends and polishes the result.
"""
