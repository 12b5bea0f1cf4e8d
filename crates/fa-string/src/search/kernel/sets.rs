//! Sets of bytes and of short strings, laid out for 16-entry shuffles.

/// An exact set of bytes: row `byte / 128`, column `byte % 16`, bit `byte / 16 % 8`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::search) struct ByteSet(pub(super) [[u8; 16]; 2]);

impl ByteSet {
    #[inline]
    pub fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte >> 7)][usize::from(byte & 15)] |= 1 << (byte >> 4 & 7);
    }

    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 7)][usize::from(byte & 15)] >> (byte >> 4 & 7) & 1 != 0
    }

    pub fn iter(&self) -> impl Iterator<Item = u8> + '_ {
        (0..=255).filter(|&byte| self.contains(byte))
    }

    pub fn to_vec(self) -> Vec<u8> {
        self.iter().collect()
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        let mut set = Self::default();
        bytes.into_iter().for_each(|byte| set.insert(byte));
        set
    }
}

/// The bytes of some strings at up to four offsets. The strings share eight buckets, and text
/// fits a bucket if each of its nibbles at those offsets occurs in some string of the bucket.
#[derive(Clone, Debug)]
pub(in crate::search) struct Fingerprints {
    pub(super) columns: Vec<Column>,
}

/// For each value of the low and the high nibble at one offset, the buckets that allow it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    pub offset: usize,
    pub low: [u8; 16],
    pub high: [u8; 16],
}

impl Column {
    #[inline]
    pub fn buckets(&self, byte: u8) -> u8 {
        self.low[usize::from(byte & 15)] & self.high[usize::from(byte >> 4)]
    }
}

impl Fingerprints {
    pub const MAX_COLUMNS: usize = 4;

    /// `offsets` are 1 to 4 offsets below 64 that lie within every string.
    pub fn new<'a>(offsets: &[usize], strings: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let blank = |&offset| Column { offset, low: [0; 16], high: [0; 16] };
        let mut columns: Vec<Column> = offsets.iter().map(blank).collect();
        // For each bucket and column, the low and the high nibbles in use.
        let mut nibbles = [[[0_u16; 2]; Self::MAX_COLUMNS]; 8];
        let admitted = |bucket: &[[u16; 2]]| -> u64 {
            let sizes = bucket[..offsets.len()].as_flattened().iter();
            sizes.map(|used| u64::from(used.count_ones())).product()
        };
        for string in strings {
            let joined = |mut bucket: [[u16; 2]; Self::MAX_COLUMNS]| {
                for ([low, high], &offset) in bucket.iter_mut().zip(offsets) {
                    *low |= 1 << (string[offset] & 15);
                    *high |= 1 << (string[offset] >> 4);
                }
                bucket
            };
            let growth = |&b: &usize| admitted(&joined(nibbles[b])) - admitted(&nibbles[b]);
            let best = (0..8).min_by_key(growth).unwrap_or(0);
            nibbles[best] = joined(nibbles[best]);
            for column in &mut columns {
                column.low[usize::from(string[column.offset] & 15)] |= 1 << best;
                column.high[usize::from(string[column.offset] >> 4)] |= 1 << best;
            }
        }
        Self { columns }
    }

    /// About how often random text fits, if each byte has this `share` of it.
    pub fn pass_rate(&self, share: impl Fn(u8) -> f64) -> f64 {
        let fit = |column: &Column, bucket: u8| -> f64 {
            (0..=255).filter(|&byte| column.buckets(byte) >> bucket & 1 == 1).map(&share).sum()
        };
        (0..8).map(|bucket| self.columns.iter().map(|c| fit(c, bucket)).product::<f64>()).sum()
    }

    pub fn offsets(&self) -> impl Iterator<Item = usize> + '_ {
        self.columns.iter().map(|column| column.offset)
    }

    /// The largest offset.
    pub(super) fn reach(&self) -> usize {
        self.offsets().max().unwrap_or(0)
    }
}
