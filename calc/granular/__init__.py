"""Stone columns (碎石桩): composite ground whose columns have no bond, JGJ 79-2012 7.2."""
