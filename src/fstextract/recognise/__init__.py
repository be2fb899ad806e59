"""The third stage: recognisers turn a line, or a part of one, into a lattice. None of them sees a grammar."""
