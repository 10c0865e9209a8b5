"""The conformance suite: does a solver keep the promises that it declares?"""

from bucketwheel.server.conformance.suite import examine

__all__ = ["examine"]
