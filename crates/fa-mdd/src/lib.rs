//! Huge finite sets as hash-consed minimal automata.
