//! Encodings, packing and limits.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};

use super::*;
use crate::formats::limits::{LINE_BYTES, PACKING_GRACE};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn load_bytes(bytes: &[u8]) -> Result<Loaded, InputError> {
    load_files("t.mps", &[("t.mps", bytes)], &[])
}

#[test]
fn every_encoding_gives_the_same_model() {
    let text = SHOP.replace("desk", "pupître€");
    let marked = format!("\u{feff}{text}");
    let variants: [Vec<u8>; 11] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(&text.replace(' ', "\u{a0}")).0.into(),
        text.replace('\n', "\r").into(),
        (text.replace('\n', "\r\n") + "\x1a\x1a\0\0").into(),
        (text.trim_end().to_string() + "\x1a").into(),
        text.replace(' ', "\u{202f}\t").replace("gain", "ga\u{200b}in").into(),
        gzip(text.as_bytes()),
        [gzip(&text.as_bytes()[..40]), gzip(&text.as_bytes()[40..])].concat(),
    ];
    let plain = read(&text, "").instance;
    for (index, bytes) in variants.iter().enumerate() {
        assert_eq!(load_bytes(bytes).unwrap_or_else(|error| panic!("{index}: {error}")).instance, plain, "{index}");
    }
}

#[test]
fn line_numbers_hold_for_every_line_end() {
    for end in ["\n", "\r\n", "\r"] {
        let text = SHOP.replace("shelf glue", "shélf gleu").replace('\n', end);
        assert_eq!(load_bytes(text.as_bytes()).unwrap_err().diagnostics[0].line, Some(10));
    }
}

#[test]
fn what_is_no_model_is_refused_by_cause() {
    let packed = gzip(SHOP.as_bytes());
    let mut damaged = packed.clone();
    damaged[packed.len() - 6] ^= 1;
    let cases: [(&[u8], &str); 6] = [
        (&packed[..packed.len() / 2], "cut short"),
        (&damaged, "damaged"),
        (b"PK\x03\x04....", "zip archive"),
        (b"NAME a\nROWS\n\0\0\0 N b\n", "t.mps:3: this is not a text file"),
        (&vec![b'x'; LINE_BYTES + 2], "longer than the limit of 16 MiB"),
        (&gzip(&[b'\n'; 1 << 20]).repeat((PACKING_GRACE >> 20) + 2), "200 times its size"),
    ];
    for (bytes, part) in cases {
        assert_holds(&load_bytes(bytes).unwrap_err().to_string(), part);
    }
}

#[test]
fn a_message_is_short_and_holds_no_control_characters() {
    let message = refusal(&SHOP.replace("desk glue", &format!("desk \x1b[2J{}", "g".repeat(100_000))), "", "");
    assert!(message.len() < 1500 && !message.contains('\x1b'), "{message}");
}

#[test]
fn a_wrong_path_gets_a_suggestion() {
    let files = [("shop.mps", SHOP.as_bytes())];
    assert_holds(&load_files("shpo.mps", &files, &[]).unwrap_err().to_string(), "did you mean `shop.mps`?");
    assert_holds(&load_files("", &files, &[]).unwrap_err().to_string(), "name a model in it");
}
