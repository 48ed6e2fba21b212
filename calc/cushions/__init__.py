"""Replacement cushions (换填垫层) to JGJ 79-2012 chapter 4."""
