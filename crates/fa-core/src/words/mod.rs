//! Listing, counting and sampling the words of a language.

#[cfg(feature = "count")]
mod count;
mod list;
#[cfg(feature = "count")]
mod sample;

pub use list::Words;
#[cfg(feature = "count")]
pub use num_bigint::BigUint;
#[cfg(feature = "count")]
pub use sample::Sampler;
