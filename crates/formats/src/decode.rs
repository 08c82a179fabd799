//! From the bytes as saved to plain text with `\n` line ends.

use std::borrow::Cow;
use std::io::Read;

use flate2::read::MultiGzDecoder;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::error::{Error, ErrorKind, Result};
use crate::{Options, Setting, foreign};

pub(crate) fn decompress<'a>(bytes: &'a [u8], options: &Options) -> Result<Cow<'a, [u8]>> {
    let limit = options.max_bytes;
    let admit = |size: u64| {
        let setting = options.spelling.of(Setting::MaxBytes);
        let cause = format!("the content is over the limit of {limit} bytes; raise {setting}");
        if size > limit { Err(Error::new(ErrorKind::TooLarge, None, cause)) } else { Ok(()) }
    };
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return admit(bytes.len() as u64).map(|()| Cow::Borrowed(bytes));
    }
    let damaged = |error| Error::malformed(None, format!("the gzip data is damaged: {error}"));
    let decoder = || MultiGzDecoder::new(bytes).take(limit.saturating_add(1));
    // Deflate packs at most 1032 to 1. What might be too large is measured before it is kept.
    if (bytes.len() as u64).saturating_mul(1032) > limit {
        admit(std::io::copy(&mut decoder(), &mut std::io::sink()).map_err(damaged)?)?;
    }
    let mut plain = Vec::new();
    decoder().read_to_end(&mut plain).map_err(damaged)?;
    Ok(Cow::Owned(plain))
}

/// With one spelling for each letter that has an accent.
pub(crate) fn composed(text: String) -> String {
    if text.is_ascii() || is_nfc(&text) { text } else { text.nfc().collect() }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'static, [u8]>> {
    let (pairs, odd) = bytes.as_chunks();
    let text = String::from_utf16(&pairs.iter().copied().map(unit).collect::<Vec<_>>());
    let text = text.ok().filter(|_| odd.is_empty());
    Ok(Cow::Owned(
        text.ok_or_else(|| Error::malformed(None, "the UTF-16 text is damaged"))?.into_bytes(),
    ))
}

/// Bytes that are not UTF-8 are taken as Windows-1252.
pub(crate) fn text(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    foreign::refuse(bytes)?;
    let mut text = match bytes {
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => from_utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => from_utf16(bytes, u16::from_be_bytes)?,
        _ => Cow::Borrowed(bytes),
    };
    let mut irregular = 0_u8;
    for &byte in text.iter() {
        irregular |= u8::from((byte == 0) | (byte == b'\r') | (byte == 0x1a) | (byte >= 0x80));
    }
    if irregular != 0 {
        if text.contains(&0) {
            return Err(Error::malformed(
                None,
                "this is not a text file in UTF-8 or UTF-16, nor a binary format that is known",
            ));
        }
        let mut tidy = match std::str::from_utf8(&text) {
            Ok(valid) => valid.to_owned(),
            Err(_) => encoding_rs::WINDOWS_1252
                .decode_with_bom_removal(text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&text))
                .0
                .into_owned(),
        };
        // Line ends, byte-order marks, DOS's end of file, the typographic minus, no-break spaces.
        for (from, to) in [
            ("\r\n", "\n"),
            ("\r", "\n"),
            ("\u{feff}", ""),
            ("\x1a", ""),
            ("−", "-"),
            ("\u{a0}", " "),
        ] {
            if tidy.contains(from) {
                tidy = tidy.replace(from, to);
            }
        }
        text = Cow::Owned(composed(tidy).into_bytes());
    }
    if let Cow::Owned(decoded) = &text {
        foreign::refuse(decoded)?;
    }
    Ok(text)
}
