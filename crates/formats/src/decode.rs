//! From the bytes as saved to plain text with `\n` line ends.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{UTF_8, WINDOWS_1252};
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

/// Line ends, byte-order marks, DOS's end of file, the typographic minus, no-break spaces.
const SPELLINGS: [(&str, &str); 6] =
    [("\r\n", "\n"), ("\r", "\n"), ("\u{feff}", ""), ("\x1a", ""), ("−", "-"), ("\u{a0}", " ")];

/// Also tells whether it is damaged. A byte-order mark decides. A detector would not do for the rest:
/// with so few words to go by, it takes the `µm` of Windows-1252 for Chinese.
pub(crate) fn decoded(bytes: &[u8]) -> (Cow<'_, str>, bool) {
    let encoding = if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    let (text, _, is_damaged) = encoding.decode(bytes);
    (text, is_damaged)
}

pub(crate) fn text(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    foreign::refuse(bytes)?;
    let is_irregular = |byte: u8| (byte == 0) | (byte == b'\r') | (byte == 0x1a) | (byte >= 0x80);
    if !bytes.iter().fold(false, |found, &byte| found | is_irregular(byte)) {
        return Ok(Cow::Borrowed(bytes));
    }
    let (text, is_damaged) = decoded(bytes);
    if is_damaged || text.contains('\0') {
        let cause = "this is not a text file in UTF-8 or UTF-16, nor a binary format that is known";
        return Err(Error::malformed(None, cause));
    }
    let mut text = text.into_owned();
    for (from, to) in SPELLINGS {
        if text.contains(from) {
            text = text.replace(from, to);
        }
    }
    let text = composed(text).into_bytes();
    foreign::refuse(&text)?;
    Ok(Cow::Owned(text))
}
