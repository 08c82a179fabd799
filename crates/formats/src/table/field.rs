//! What a single field of a table is.

use crate::lines::{SPREADSHEET_ERRORS, parse_number};

/// With either decimal mark.
pub(super) fn number(field: &[u8]) -> Option<f64> {
    parse_number(field).or_else(|| {
        let with_point = |&byte: &u8| if byte == b',' { b'.' } else { byte };
        field
            .contains(&b',')
            .then(|| parse_number(&field.iter().map(with_point).collect::<Vec<_>>()))?
    })
}

/// Whether it stands for a number that is not known.
pub(super) fn is_missing(field: &[u8]) -> bool {
    const WORDS: [&[u8]; 11] =
        [b"", b"-", b".", b"?", b"na", b"n/a", b"<na>", b"nan", b"-nan", b"null", b"none"];
    WORDS.iter().chain(&SPREADSHEET_ERRORS).any(|word| field.eq_ignore_ascii_case(word))
}

/// Whether it was meant as a number, although it may have grouping marks, a currency or a unit.
pub(super) fn is_quantity(field: &[u8]) -> bool {
    const UNITS: [&str; 9] = ["%", "€", "°", "px", "nm", "µm", "um", "mm", "cm"];
    let text = String::from_utf8_lossy(field);
    let text =
        text.trim_start_matches(['-', '+', '(', '$', '€', '£', '<', '>', '\'', '=', '"', ' ']);
    let text = UNITS.iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(text);
    let (digits, exponent) = text.split_once(['e', 'E', 'D']).unwrap_or((text, "0"));
    digits.contains(|c: char| c.is_ascii_digit())
        && !digits.starts_with("..")
        && digits.chars().all(|c| c.is_ascii_digit() || ".,'’_ \u{202f})\"".contains(c))
        && exponent.parse::<i32>().is_ok()
}

/// Whether it is neither a number nor in place of one.
pub(super) fn is_word(field: &[u8]) -> bool {
    number(field).is_none() && !is_missing(field) && !is_quantity(field)
}

/// Whether it is a list of numbers, or the start or the end of one.
pub(super) fn is_list(field: &[u8]) -> bool {
    let pieces =
        field.split(|byte| b" \n,;|[](){}".contains(byte)).filter(|piece| !piece.is_empty());
    let numbers = pieces.clone().filter_map(parse_number).count();
    2 * numbers > pieces.count() && (numbers > 1 || field.iter().any(|byte| b"[]{}".contains(byte)))
}

/// Whether the numbers are whole, and each is one more than the last.
pub(super) fn count_up(mut numbers: impl Iterator<Item = f64>) -> bool {
    let first = numbers.next().filter(|first| first.fract() == 0.0);
    first.is_some_and(|first| numbers.zip(1..).all(|(next, k)| next == first + f64::from(k)))
}
