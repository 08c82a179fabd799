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

fn count_words(fields: &[&[u8]]) -> usize {
    fields.iter().filter(|field| field::is_word(field)).count()
}

fn text(field: &[u8]) -> String {
    String::from_utf8_lossy(field).replace("\"\"", "\"")
}

struct Reader<'a> {
    dialect: Dialect,
    options: &'a Options,
}

impl Reader<'_> {
    fn fields_at<'a>(&self, lines: &[Line<'a>], index: usize) -> Vec<&'a [u8]> {
        lines.get(index).map_or(Vec::new(), |&line| self.dialect.fields(line))
    }

    /// Whether the first of `lines` is a row, rather than a title or a header.
    fn starts_with_row(&self, lines: &[Line]) -> bool {
        let fields = self.fields_at(lines, 0);
        if fields.iter().all(|field| field::is_word(field) || field.is_empty()) {
            return false;
        }
        let columns = Columns::of(&lines[1..], self.dialect);
        let corner = text(fields[0]);
        if is_number(fields[0]) {
            let is_mostly_words = 2 * count_words(&fields) > fields.len();
            !(self.numbers_the_columns(lines) || is_mostly_words && columns.are_named_by(&fields))
        } else if names::is_made_up(&corner)
            || names::is_identifier(&corner) && columns.kind(0) != Kind::Text
        {
            corner.is_empty()
                && !columns.are_named_by(&fields)
                && !self.labels_the_columns(lines, &columns)
        } else {
            !field::is_word(fields[0]) || columns.fit(&fields) || self.is_labelled_row(lines)
        }
    }

    /// Whether the first line is R's `1,2,…`, which leaves out the name above the row labels.
    fn numbers_the_columns(&self, lines: &[Line]) -> bool {
        let [first, second, third] = [0, 1, 2].map(|index| self.fields_at(lines, index));
        let has_values = self.options.flags.datatype.is_some_and(crate::DataType::has_values);
        second.len() == first.len() + 1
            && third.len() == second.len()
            && are_numbered(&first)
            && !has_values
    }

    /// Whether the numbers after an empty corner are labels, as the rows below have them.
    fn labels_the_columns(&self, lines: &[Line], columns: &Columns) -> bool {
        let fields = self.fields_at(lines, 0);
        let is_of_a_matrix = fields.len() > 2
            && fields.len() == lines.len()
            && columns.kind(0) == Kind::Numbers
            && numbers(&fields[1..]).all(|label| label.fract() == 0.0);
        let has_label =
            |row: usize| self.fields_at(lines, row).first().is_some_and(|label| !label.is_empty());
        (1..lines.len().min(SAMPLE)).all(has_label)
            && (are_numbered(&fields[1..]) || is_of_a_matrix)
    }

    /// Whether the first line, which starts with a word, is a label with the numbers of its row.
    fn is_labelled_row(&self, lines: &[Line]) -> bool {
        let [first, next] = [0, 1].map(|index| self.fields_at(lines, index));
        if next.is_empty() {
            return first.iter().filter(|field| is_number(field)).count() > 1;
        }
        let continues_triangle = field::is_word(next[0])
            && count_words(&next) == 1
            && next.len().abs_diff(first.len()) == 1;
        let commas = |index: usize| memchr::memchr_iter(b',', lines[index].text).count();
        let has_same_columns = first.len() == next.len()
            || self.dialect == Dialect::Plain && commas(0) > 0 && commas(0) == commas(1);
        count_words(&first) == 1
            && count_words(&next) < next.len()
            && (has_same_columns || continues_triangle)
    }

    /// The names on `line`, if they are as many as the columns of `rows`.
    fn names(&self, line: Line, rows: &[Line]) -> Option<Vec<String>> {
        let is_sentence = self.dialect == Dialect::Plain
            && line.text.contains(&b' ')
            && rows.first().is_some_and(|row| row.text.contains(&b','))
            && !line.text.contains(&b',');
        if is_sentence {
            return None;
        }
        let mut names: Vec<String> = self.dialect.fields(line).into_iter().map(text).collect();
        let sample = rows.iter().take(SAMPLE).chain(rows.last());
        let widest = sample.map(|&row| self.dialect.fields(row).len()).max().unwrap_or(names.len());
        if widest == names.len() + 1 && self.leaves_labels_unnamed(line, &names, rows) {
            names.insert(0, String::new());
        }
        let is_delimited =
            matches!(self.dialect, Dialect::Delimited(_)) || line.text.contains(&b',');
        (names.len() == widest || names.len() > widest && is_delimited).then_some(names)
    }

    /// Whether a line that is one name short is a header all the same, since the first column holds labels.
    fn leaves_labels_unnamed(&self, line: Line, names: &[String], rows: &[Line]) -> bool {
        let labels: Vec<_> =
            rows.iter().filter_map(|&row| self.dialect.fields(row).first().copied()).collect();
        if count_words(&labels) == labels.len()
            || rows.len() > 2 && field::count_up(numbers(&labels))
        {
            return true;
        }
        let are_whole = labels
            .iter()
            .all(|label| field::is_word(label) || label.iter().all(u8::is_ascii_digit));
        let is_surely_header = line.text.starts_with(b"\"")
            || names.iter().any(|name| names::is_coordinate(name, names));
        names.len() > 1 && are_whole && is_surely_header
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
        let is_sparse = |&line: &Line| self.dialect.width(line) > self.dialect.fields(line).len();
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

    /// Whether the first of `rows`, which reads `0,1,…`, might be a header instead.
    fn is_like_a_header(&self, rows: &[Line], lines_in_all: usize) -> bool {
        let fields = self.fields_at(rows, 0);
        let unlabelled = without_words(&fields);
        let is_rectangle = self.fields_at(rows, 1).len() == fields.len();
        if !(are_numbered(&unlabelled) && is_rectangle && self.options.allows_points()) {
            return false;
        }
        let has_fractions = rows.iter().take(SAMPLE).any(|row| row.text.contains(&b'.'));
        if rows[0].text.iter().any(|byte| b",;\t".contains(byte)) {
            return has_fractions || lines_in_all > 5 && unlabelled[0] == b"0";
        }
        // Programs that number the columns give every float its point.
        let mut below = rows[1..].iter().take(SAMPLE).flat_map(|&row| self.dialect.fields(row));
        has_fractions && !below.any(|field| field.iter().all(u8::is_ascii_digit))
    }

    /// Numbers below a line of names are a row with a spoilt cell, not a header below a title.
    fn is_spoilt_row(&self, above: &[Line], rows: &[Line]) -> bool {
        let fields = self.fields_at(rows, 0);
        let has_fraction = numbers(&fields).any(|number| number.fract().abs() > 0.0);
        let is_named = |names: Vec<String>| {
            has_fraction && names.len() > 2
                || names.iter().any(|name| names::is_axis(name))
                    && Columns::of(&rows[1..], self.dialect).share_a_number_with(&fields)
        };
        above.iter().filter_map(|&line| self.names(line, rows)).any(is_named)
    }

    /// The number of lines before the first row.
    fn lines_above(&self, lines: &[Line]) -> Result<usize> {
        let mut starts = 0..lines.len().min(MOST_HEADER_LINES + 1);
        let names_ends = |line: &Line| {
            let has = |word: &str| names::words(&text(line.text)).iter().any(|found| found == word);
            has("birth") && has("death")
        };
        let len = match (starts.find(|&start| self.starts_with_row(&lines[start..])), lines) {
            (Some(len), _) => len,
            (None, []) => 0,
            (None, [only]) if names_ends(only) => 1,
            (None, [first, ..]) => {
                let shown = quoted(first.text);
                return Err(
                    first.error(format!("{shown} starts no known format, and no table of numbers"))
                );
            }
        };
        Ok((1..len).find(|&row| self.is_spoilt_row(&lines[..row], &lines[row..])).unwrap_or(len))
    }

    /// NumPy saves a header as a comment. It must not be mistaken for any other.
    fn names_in_comment(&self, comment: Line, rows: &[Line]) -> Option<Vec<String>> {
        let is_wanted = |name: &String| {
            names::is_axis(name)
                || name.eq_ignore_ascii_case("birth")
                || self.options.names_column(name)
        };
        self.names(comment, rows)
            .filter(|names| names.iter().any(is_wanted) && !names[0].is_empty())
    }
}

fn without_words<'a>(fields: &[&'a [u8]]) -> Vec<&'a [u8]> {
    fields.iter().copied().filter(|field| !field::is_word(field)).collect()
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
    let mut len = reader.lines_above(lines)?;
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
    if let (None, Some(&(index, _))) = (forced, headers.first())
        && reader.is_like_a_row(lines[index], &lines[len..])
    {
        log.doubts.push(doubt(lines[index], "it as the header"));
    }
    let mut headers = headers.into_iter().map(|(_, names)| names);
    let mut names = headers.next();
    let aliases = headers.collect();
    if let (None, Some(&first)) = (&names, lines.get(len)) {
        if forced == Some(true) {
            if !are_numbered(&without_words(&dialect.fields(first))) {
                let shown = quoted(first.text);
                log.notes.push(format!(
                    "line {} is taken as a header, as {header} asks: {shown}",
                    first.number
                ));
            }
            len += 1;
            names = reader.names(first, &lines[len..]);
        } else if forced.is_none() && reader.is_like_a_header(&lines[len..], lines.len()) {
            log.doubts.push(doubt(first, "it as a row"));
        }
    }
    if let (None, None, 0, Some(comment)) = (&names, forced, len, comment) {
        names = reader.names_in_comment(comment, lines);
    }
    Ok(Heading { names: names.unwrap_or_default(), aliases, len })
}
