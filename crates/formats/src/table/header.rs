//! Finds where the rows of a table begin, and what its columns are called.

use super::columns::{Columns, Kind, is_number};
use super::dialect::Dialect;
use super::{field, names};
use crate::data::Log;
use crate::error::{Result, quoted};
use crate::lines::Line;
use crate::{Doubt, Options, Setting};

/// More lines of text than this are no title and header, but another kind of file.
const MOST_HEADER_LINES: usize = 6;

/// The rows that are looked at to tell how many columns there are.
const SAMPLE: usize = 20;

pub(super) struct Heading {
    /// One for each column; none without a header.
    pub names: Vec<String>,
    /// The other rows of a header that has several.
    pub aliases: Vec<Vec<String>>,
    /// The number of lines before the first row.
    pub len: usize,
}

fn numbers<'a>(fields: &'a [&[u8]]) -> impl Iterator<Item = f64> + 'a {
    fields.iter().map(|field| field::number(field).unwrap_or(f64::NAN))
}

/// `0,1,…` or `1,2,…`, which is what pandas and R call columns without names.
fn are_numbered(fields: &[&[u8]]) -> bool {
    fields.iter().all(|field| field.iter().all(u8::is_ascii_digit))
        && matches!(fields, [b"0", ..] | [b"1", _, ..])
        && field::count_up(numbers(fields))
}

fn text(field: &[u8]) -> String {
    String::from_utf8_lossy(field).replace("\"\"", "\"")
}

struct Reader<'a> {
    dialect: Dialect,
    options: &'a Options,
}

impl Reader<'_> {
    /// Whether the first of `lines` is a row, rather than a title or a header.
    fn starts_with_row(&self, lines: &[Line]) -> bool {
        let at =
            |index: usize| lines.get(index).map_or(Vec::new(), |&line| self.dialect.fields(line));
        let fields_here = at(0);
        let next = at(1);
        let columns = Columns::of(&lines[1..], self.dialect);
        let words = |fields: &[&[u8]]| fields.iter().map(|f| field::is_word(f)).collect::<Vec<_>>();
        let (words_here, next_words) = (words(&fields_here), words(&next));
        let rest_are_numbers = |words: &[bool]| !words.iter().skip(1).any(|&word| word);
        if fields_here.iter().all(|field| field::is_word(field) || field.is_empty()) {
            return false;
        }
        if is_number(fields_here[0]) {
            // R leaves out the name above the row labels.
            let one_short = next.len() == fields_here.len() + 1 && at(2).len() == next.len();
            let has_values = self.options.flags.datatype.is_some_and(crate::DataType::has_values);

            let mostly_words =
                2 * words_here.iter().filter(|&&word| word).count() > fields_here.len();
            return !(one_short && are_numbered(&fields_here) && !has_values
                || columns.are_named_by(&fields_here) && mostly_words);
        }
        let corner = text(fields_here[0]);
        if names::is_made_up(&corner)
            || names::is_identifier(&corner) && columns.kind(0) != Kind::Text
        {
            let labels_matrix = fields_here.len() == lines.len()
                && columns.kind(0) == Kind::Numbers
                && numbers(&fields_here[1..]).all(|n| n.fract() == 0.0);
            let has_labels = (1..lines.len().min(SAMPLE))
                .all(|row| at(row).first().is_some_and(|label| !label.is_empty()));
            return corner.is_empty()
                && !columns.are_named_by(&fields_here)
                && !(has_labels
                    && (are_numbered(&fields_here[1..])
                        || fields_here.len() > 2 && labels_matrix));
        }
        let continues_triangle = next_words.starts_with(&[true])
            && next.len() > 1
            && rest_are_numbers(&next_words)
            && next.len().abs_diff(fields_here.len()) == 1;
        let commas = |index: usize| {
            lines.get(index).map(|line| memchr::memchr_iter(b',', line.text).count())
        };
        let same_columns = fields_here.len() == next.len()
            || self.dialect == Dialect::Plain && commas(0) > Some(0) && commas(0) == commas(1);
        let next_has_numbers = next_words.contains(&false);
        !words_here[0]
            || columns.fit(&fields_here)
            || next.is_empty() && fields_here.iter().filter(|field| is_number(field)).count() > 1
            || rest_are_numbers(&words_here)
                && next_has_numbers
                && (same_columns || continues_triangle)
    }

    /// The names on `line`, if they are as many as the columns of `rows`.
    fn names(&self, line: Line, rows: &[Line]) -> Option<Vec<String>> {
        let mut names: Vec<String> = self.dialect.fields(line).into_iter().map(text).collect();
        let widths = || {
            rows.iter().take(SAMPLE).chain(rows.last()).map(|&row| self.dialect.fields(row).len())
        };
        let widest = widths().max().unwrap_or(names.len());
        // A word above several columns is a title, unless the first of two holds labels.
        let first_column = rows.iter().filter_map(|&row| self.dialect.fields(row).first().copied());
        let has_labels = || {
            first_column.clone().all(field::is_word)
                || rows.len() > 2
                    && field::count_up(
                        first_column.clone().map(|f| field::number(f).unwrap_or(f64::NAN)),
                    )
        };
        let is_whole =
            || first_column.clone().all(|f| field::is_word(f) || f.iter().all(u8::is_ascii_digit));
        let is_sentence = self.dialect == Dialect::Plain
            && line.text.contains(&b' ')
            && rows.first().is_some_and(|row| row.text.contains(&b','))
            && !line.text.contains(&b',');
        let unnamed_labels = || {
            has_labels()
                || names.len() > 1
                    && is_whole()
                    && (line.text.starts_with(b"\"")
                        || names.iter().any(|name| names::is_coordinate(name, &names)))
        };
        if is_sentence {
            return None;
        }
        if widest == names.len() + 1 && unnamed_labels() {
            names.insert(0, String::new());
        }
        let is_delimited =
            matches!(self.dialect, Dialect::Delimited(_)) || line.text.contains(&b',');
        (names.len() == widest || names.len() > widest && is_delimited).then_some(names)
    }

    /// Sorts the lines above the `rows` into titles and header rows, of which the one that names
    /// the columns best comes first.
    fn headers(
        &self,
        above: &[Line],
        rows: &[Line],
        notes: &mut Vec<String>,
    ) -> Vec<(usize, Vec<String>)> {
        // Rows of units leave their last fields empty.
        let is_sparse = |line: &Line| {
            let mut count = 0;
            self.dialect.split(*line, |_| count += 1);
            count > self.dialect.fields(*line).len()
        };
        let named = above.iter().enumerate().rev().map(|(k, &line)| (k, self.names(line, rows)));
        let block = named.take_while(|(k, names)| names.is_some() || is_sparse(&above[*k]));
        let mut headers: Vec<_> = block.filter_map(|(k, names)| Some((k, names?))).collect();
        let rank = |all: &[String]| {
            let is_known = |name: &&String| {
                names::is_coordinate(name, all) || names::words(name).iter().any(|w| w == "birth")
            };
            let is_repeated = |k: usize| !all[k].is_empty() && all[..k].contains(&all[k]);
            let is_poor = all.iter().any(|name| names::is_unit(name))
                || (0..all.len().min(SAMPLE)).any(is_repeated);
            (std::cmp::Reverse(all.iter().filter(is_known).count()), is_poor)
        };
        matchdist_sparse::sort_by(&mut headers, |p, q| rank(&p.1).cmp(&rank(&q.1)));
        for (k, line) in above.iter().enumerate() {
            let verdict = match headers.iter().position(|header| header.0 == k) {
                Some(0) => continue,
                None if line.text.starts_with(b"sep=") => continue,
                Some(_) => "taken as a further row of the header",
                None => "passed over as a title",
            };
            notes.push(format!("line {} is {verdict}: {}", line.number, quoted(line.text)));
        }
        headers
    }

    /// Whether a header might be the first row instead. pandas and R put numbers above the columns
    /// only beside row numbers.
    fn is_like_a_row(&self, header: Line, rows: &[Line]) -> bool {
        let fields = self.dialect.fields(header);
        let columns = Columns::of(rows, self.dialect);
        let is_numbered = are_numbered(&fields) || fields.len() > 1 && are_numbered(&fields[1..]);
        columns.share_a_number_with(&fields) && !(is_numbered && columns.kind(0) == Kind::Numbers)
    }
}

/// Takes off a first line that only counts the others, as in PTS and PHYLIP.
pub(super) fn drop_count(lines: &mut Vec<Line>, log: &mut Log) {
    let at = |k: usize| lines.get(k).map_or(Vec::new(), |&line| Dialect::Plain.fields(line));
    let (first, second) = (at(0), at(1));
    let Some(&count) = first.first() else { return };
    let line = lines[0].number;
    let is = |field: &[u8], number: usize| field == number.to_string().as_bytes();
    let counts_rows = is(count, lines.len() - 1);
    let is_labelled = second.first().is_some_and(|label| field::is_word(label));
    let starts_triangle = second.len() == 2 && at(2).len() == 3;
    let has_rows = is_labelled || second.len() > 1 && !starts_triangle;
    let is_word2vec =
        is_labelled && first.len() == 2 && is_number(count) && is(first[1], second.len() - 1);
    if is_word2vec || counts_rows && first.len() == 1 && has_rows {
        log.notes.push(format!("line {line} is taken as the number of rows"));
        lines.remove(0);
    } else if counts_rows
        && lines.len() > 5
        && first.len() > 1
        && !lines[0].text.contains(&b'.')
        && lines[1].text.contains(&b'.')
    {
        log.doubts.push(
            Doubt::new("this line may count the rows", "if so, delete it", "it as a row").at(line),
        );
    }
}

/// `forced` says whether the first row is a header. `comment` is the one just above the table.
pub(super) fn read(
    lines: &[Line],
    comment: Option<Line>,
    forced: Option<bool>,
    dialect: Dialect,
    options: &Options,
    log: &mut Log,
) -> Result<Heading> {
    let reader = Reader { dialect, options };
    let found =
        (0..lines.len().min(MOST_HEADER_LINES + 1)).find(|&k| reader.starts_with_row(&lines[k..]));
    let names_ends = |line: &Line| {
        let has = |word: &str| names::words(&text(line.text)).iter().any(|found| found == word);
        has("birth") && has("death")
    };
    let mut len = match (found, lines) {
        (Some(len), _) => len,
        (None, []) => 0,
        (None, [only]) if names_ends(only) => 1,
        (None, [first, ..]) => {
            let cause =
                format!("{} starts no known format, and no table of numbers", quoted(first.text));
            return Err(first.error(cause));
        }
    };
    // Numbers below a line of names are a row with a spoilt cell, not a header below a title.
    let is_spoilt = |row: usize| {
        let fields = dialect.fields(lines[row]);
        let rows = &lines[row..];
        let has_fraction = numbers(&fields).any(|number| number.fract().abs() > 0.0);
        let is_named = |names: Vec<String>| {
            has_fraction && names.len() > 2
                || names.iter().any(|name| names::is_axis(name))
                    && Columns::of(&rows[1..], dialect).share_a_number_with(&fields)
        };
        lines[..row].iter().filter_map(|&line| reader.names(line, rows)).any(is_named)
    };
    len = (1..len).find(|&row| is_spoilt(row)).unwrap_or(len);
    if forced == Some(false) && len > 0 && reader.names(lines[len - 1], &lines[len..]).is_some() {
        len -= 1;
    }
    let headers = reader.headers(&lines[..len], &lines[len..], &mut log.notes);
    let [header, no_header] =
        [Setting::Header, Setting::NoHeader].map(|setting| options.spelling.of(setting));
    let doubt = |line: Line, reading| {
        let finding = format!("{} may be a header or a row", quoted(line.text));
        Doubt::new(finding, format!("settle it with {header} or {no_header}"), reading)
            .at(line.number)
    };
    if let (None, Some(&(place, _))) = (forced, headers.first())
        && reader.is_like_a_row(lines[place], &lines[len..])
    {
        log.doubts.push(doubt(lines[place], "it as the header"));
    }
    let mut headers = headers.into_iter().map(|(_, names)| names);
    let mut names = headers.next();
    let aliases = headers.collect();
    if let (None, Some(&first)) = (&names, lines.get(len)) {
        let fields = dialect.fields(first);
        let unlabelled: Vec<_> =
            fields.iter().copied().filter(|field| !field::is_word(field)).collect();
        let has_fractions = lines[len..].iter().take(SAMPLE).any(|line| line.text.contains(&b'.'));
        let is_rectangle =
            lines.get(len + 1).is_some_and(|&next| dialect.fields(next).len() == fields.len());
        let is_delimited = first.text.iter().any(|byte| b",;\t".contains(byte));
        // Programs that number the columns give every float its point.
        let is_typed = !is_delimited
            && lines[len + 1..]
                .iter()
                .take(SAMPLE)
                .flat_map(|&line| dialect.fields(line))
                .any(|field| field.iter().all(u8::is_ascii_digit));
        let is_doubtful = are_numbered(&unlabelled)
            && is_rectangle
            && options.allows_points()
            && (has_fractions && !is_typed
                || is_delimited && lines.len() > 5 && unlabelled[0] == b"0");
        if forced == Some(true) {
            if !are_numbered(&unlabelled) {
                let shown = quoted(first.text);
                log.notes.push(format!(
                    "line {} is taken as a header, as {header} asks: {shown}",
                    first.number
                ));
            }
            len += 1;
            names = reader.names(first, &lines[len..]);
        } else if forced.is_none() && is_doubtful {
            log.doubts.push(doubt(first, "it as a row"));
        }
    }
    // NumPy saves a header as a comment. It must not be mistaken for any other.
    let is_wanted = |name: &String| {
        names::is_axis(name) || name.eq_ignore_ascii_case("birth") || options.names_column(name)
    };
    let commented =
        comment.filter(|_| len == 0 && forced.is_none()).and_then(|line| reader.names(line, lines));
    let names =
        names.or(commented.filter(|names| names.iter().any(is_wanted) && !names[0].is_empty()));
    Ok(Heading { names: names.unwrap_or_default(), aliases, len })
}
