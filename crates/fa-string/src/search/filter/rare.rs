//! A few rare bytes, one of which is in every pattern.
//!
//! A block without them holds no match, which is seen at the speed of `memchr`: `@` for a list
//! of e-mail addresses, or `b` for patterns such as `aa…ab`.

use super::Frequencies;
use crate::search::kernel::{ByteSet, Kernel};
use crate::search::patterns::View;

/// Together, the bytes make up less than this share of the patterns.
const MAX_SHARE: f64 = 0.2;

pub(in crate::search) struct RareBytes {
    list: Vec<u8>,
    set: ByteSet,
}

impl RareBytes {
    pub fn of(keys: View<'_>, frequencies: &Frequencies) -> Option<Self> {
        let mut set = ByteSet::default();
        let mut share = 0.0;
        for key in keys.ids().map(|id| keys.get(id)) {
            if !key.iter().any(|&byte| set.contains(byte))
                && let Some(&rarest) = key
                    .iter()
                    .min_by(|&&a, &&b| frequencies.share(a).total_cmp(&frequencies.share(b)))
            {
                set.insert(rarest);
                share += frequencies.share(rarest);
                if share > MAX_SHARE {
                    return None;
                }
            }
        }
        Some(Self::from_bytes(&set.to_vec()))
    }

    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self { list: bytes.to_vec(), set: bytes.iter().copied().collect() }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.list
    }

    pub fn occur_in(&self, kernel: Kernel, text: &[u8]) -> bool {
        match self.list[..] {
            [] => false,
            [a] => memchr::memchr(a, text).is_some(),
            [a, b] => memchr::memchr2(a, b, text).is_some(),
            [a, b, c] => memchr::memchr3(a, b, c, text).is_some(),
            _ => text.chunks(64 * 16).any(|piece| {
                let mut bits = [0; 16];
                kernel.members(&self.set, piece, &mut bits);
                bits != [0; 16]
            }),
        }
    }
}
