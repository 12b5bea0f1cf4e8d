use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn marked(bits: &[u64]) -> Vec<usize> {
    (0..64 * bits.len()).filter(|i| bits[i / 64] >> (i % 64) & 1 == 1).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn members_are_exact(set: Vec<u8>, text in prop::collection::vec(any::<u8>(), 0..900)) {
        let expected: Vec<_> = (0..text.len()).filter(|&i| set.contains(&text[i])).collect();
        for kernel in [Kernel::Portable, Kernel::detect()] {
            let mut bits = [u64::MAX; 16];
            kernel.members(&set.iter().copied().collect(), &text, &mut bits);
            prop_assert_eq!(&marked(&bits), &expected);
        }
    }

    #[test]
    fn fingerprints_agree_and_miss_nothing(
        text in prop::collection::vec(any::<u8>(), 40..900),
        offsets in prop::collection::vec(0..20_usize, 1..=4),
        picks in prop::collection::vec(0..900_usize, 1..80),
    ) {
        let starts: Vec<_> = picks.iter().map(|pick| pick % (text.len() - 19)).collect();
        let prints = Fingerprints::new(&offsets, starts.iter().map(|&at| &text[at..]));
        let [portable, detected] = [Kernel::Portable, Kernel::detect()].map(|kernel| {
            let mut bits = [u64::MAX; 16];
            kernel.fingerprints(&prints, &text, &mut bits);
            marked(&bits)
        });
        prop_assert!(starts.iter().all(|start| portable.contains(start)));
        prop_assert_eq!(portable, detected);
    }

    #[test]
    fn set_bits_lists_each_bit(picks in prop::collection::vec(0..6400_usize, 0..600), thin in 0..8) {
        let mut bits = [0; 100];
        picks[..picks.len() >> thin].iter().for_each(|at| bits[at / 64] |= 1 << (at % 64));
        let listed: Vec<_> = Kernel::detect().set_bits(&bits, &mut Vec::new()).iter().map(|&i| i as usize).collect();
        prop_assert_eq!(listed, marked(&bits));
    }
}
