//! Place/transition nets and their state spaces.
