use fa_mdd::sets::{AnySet, Notation, StoredError, WordSet};

use super::lists::{SAMPLE, read, written};
use super::*;

const VERSION_1: &[u8] = include_bytes!("fixtures/version-1.fas");
const LISTS: [&str; 4] = [SAMPLE, "1\n300-70000", "añb\nxyz\nxy日", ""];

fn stored(list: &str) -> Vec<u8> {
    let mut table = Table::default();
    read(&mut table, list).to_bytes(&table).unwrap()
}

#[test]
fn version_1_is_still_read_and_written() {
    let mut table = Table::default();
    // Other nodes first, so that the ids differ from those that the file was made with.
    let _other = read(&mut table, "203.0.113.5\n::3");
    let set = AnySet::from_bytes(&mut table, VERSION_1).unwrap();
    assert_eq!(set, read(&mut table, SAMPLE));
    assert_eq!(set.to_bytes(&table).unwrap(), VERSION_1);
}

#[test]
fn every_kind_comes_back() {
    for list in LISTS {
        let mut table = Table::default();
        assert_eq!(AnySet::from_bytes(&mut table, &stored(list)), Ok(read(&mut table, list)));
    }
}

#[test]
fn the_empty_word_is_not_the_empty_set() {
    let mut table = Table::default();
    let bytes = WordSet::from_words(&mut table, [""]).unwrap().to_bytes(&table).unwrap();
    assert_eq!(AnySet::from_bytes(&mut table, &bytes).unwrap().count_u128(&table), Ok(Some(1)));
}

#[test]
fn any_cut_or_flipped_bit_is_refused() {
    let mut table = Table::default();
    for at in 0..VERSION_1.len() {
        let mut flipped = VERSION_1.to_vec();
        flipped[at] ^= 1 << (at % 8);
        assert!(AnySet::from_bytes(&mut table, &flipped).is_err());
        assert!(AnySet::from_bytes(&mut table, &VERSION_1[..at]).is_err());
    }
    let newer = [&VERSION_1[..8], &[2], &VERSION_1[9..]].concat();
    assert_eq!(AnySet::from_bytes(&mut table, &newer), Err(StoredError::Version(2)));
    assert_eq!(AnySet::from_bytes(&mut table, b"::1\n"), Err(StoredError::NotASet));
    assert_eq!(table.node_count(), 0);
}

fn forged() -> impl Strategy<Value = Vec<u8>> {
    prop::sample::select(LISTS[..3].iter().map(|list| stored(list)).collect::<Vec<_>>())
        .prop_flat_map(|bytes| {
            mutated(bytes[12..bytes.len() - 4].into(), prop_oneof![0..8u8, any::<u8>()])
        })
        .prop_map(|body| {
            let bytes = [&VERSION_1[..12], &body].concat();
            [&bytes[..], &crc32fast::hash(&bytes).to_le_bytes()].concat()
        })
}

proptest! {
    #![proptest_config(cases(1500))]

    #[test]
    fn a_matching_checksum_gets_no_unsound_node_in(bytes in forged()) {
        let mut table = Table::default();
        match AnySet::from_bytes(&mut table, &bytes) {
            Ok(set) => {
                let again = set.to_bytes(&table)?;
                prop_assert_eq!(&AnySet::from_bytes(&mut table, &again)?, &set);
                if let Some(count @ ..1000) = set.count_u128(&table)? {
                    let members: Vec<_> = set.members(&table)?.map(|m| m.to_string()).collect();
                    prop_assert_eq!(members.len() as u128, count);
                    prop_assert_eq!(written(&table, &set, Notation::Members), members.join("\n"));
                }
            }
            Err(error) => prop_assert_eq!(error, StoredError::Damaged),
        }
    }
}
