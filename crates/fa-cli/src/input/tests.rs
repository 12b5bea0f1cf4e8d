use std::io::Write;

use clap::Parser;

use super::*;

const TEXT: &str = "café\r\nслово\n";

fn open(bytes: &[u8], decoding: Decoding) -> Result<Input> {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(bytes).unwrap();
    file.rewind().unwrap();
    Input::new(file, "list".into(), decoding)
}

fn text(bytes: &[u8]) -> Result<String, String> {
    let text = open(bytes, Decoding::Text).and_then(|input| input.into_text(&Context::default()));
    text.map_err(|error| error.to_string())
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn every_marked_form_gives_the_clean_text() {
    let marked = format!("\u{feff}{TEXT}");
    let (little, big) = (utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes));
    for form in [TEXT.as_bytes(), marked.as_bytes(), &little, &big] {
        assert_eq!(text(form).as_deref(), Ok(TEXT));
        assert_eq!(text(&gzip(form)).as_deref(), Ok(TEXT));
        let members = [gzip(&form[..1]), gzip(&form[1..])].concat();
        assert_eq!(text(&members).as_deref(), Ok(TEXT));
    }
    assert_eq!(text(b"").as_deref(), Ok(""));
    assert!(text(b"<?xml version='1.0' encoding='ISO-8859-1'?>\xe9").unwrap().ends_with('é'));
}

#[test]
fn what_is_not_text_is_refused_with_its_cause() {
    for sample in [TEXT, "ab", "слово\nдело\n"] {
        assert!(text(&utf16(sample, u16::to_le_bytes)).unwrap_err().contains("UTF-16LE without"));
        assert!(text(&utf16(sample, u16::to_be_bytes)).unwrap_err().contains("UTF-16BE without"));
    }
    assert_eq!(
        text(b"one\n\xc3\xa9t\xe9\n").unwrap_err(),
        "list:2:3: byte 0xE9 is not valid UTF-8"
    );
    assert!(text(b"PK\x03\x04....").unwrap_err().contains("spreadsheet"));
    assert!(text(b"\x89FADICT\n").unwrap_err().contains("a compiled dictionary"));
    assert!(text(&fa_mdd::sets::MAGIC).unwrap_err().contains("a stored set"));
    let packed = gzip(TEXT.as_bytes());
    for cut in 3..packed.len() {
        assert!(text(&packed[..cut]).unwrap_err().contains("damaged or cut short"), "{cut}");
    }
}

#[test]
fn each_decoding_undoes_only_its_share() {
    let read = |bytes: &[u8], decoding| {
        let input = open(bytes, decoding).unwrap();
        (input.plain_file().map(|plain| plain.1), input.into_bytes(&Context::default()).unwrap())
    };
    let marked = b"\xef\xbb\xbfa";
    assert_eq!(read(marked, Decoding::Text), (Some(3), b"a".to_vec()));
    assert_eq!(read(marked, Decoding::Lenient), (Some(0), marked.to_vec()));
    assert_eq!(read(b"a\0b\0", Decoding::Lenient), (Some(0), b"a\0b\0".to_vec()));
    assert_eq!(read(&gzip(b"a"), Decoding::Lenient), (None, b"a".to_vec()));
    assert_eq!(read(&gzip(b"a"), Decoding::Raw), (Some(0), gzip(b"a")));
}

#[test]
fn a_whole_file_stays_within_the_memory_limit() {
    let context = Context::new(<crate::Cli>::parse_from(["fa", "man", "--max-memory=1K"]).options);
    let read = |bytes: &[u8]| open(bytes, Decoding::Text).unwrap().into_bytes(&context);
    assert_eq!(read(&[b'a'; 1024]).unwrap().len(), 1024);
    for form in [vec![b'a'; 1025], gzip(&[b'a'; 1025])] {
        assert!(read(&form).unwrap_err().to_string().starts_with("list: the memory limit"));
    }
}
