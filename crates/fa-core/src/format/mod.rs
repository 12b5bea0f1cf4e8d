//! Reading and writing automata as text.
