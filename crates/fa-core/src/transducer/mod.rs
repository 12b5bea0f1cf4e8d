//! Transducers: automata over pairs of letters.
