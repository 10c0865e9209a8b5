"""The conformance suite: does a solver keep the promises that it declares?"""
