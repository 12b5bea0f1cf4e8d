//! A longest-match lexer.
