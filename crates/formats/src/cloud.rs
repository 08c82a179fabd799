//! A table as points or distances, with the function that the flags choose.

use std::collections::BTreeSet;

use crate::data::Log;
use crate::distances::{self, Distances, Layout};
use crate::error::{Error, ErrorKind, Result};
use crate::table::{self, Row, Sheet, Table, require_finite};
use crate::{
    Cloud, Construction, Data, DataType, Doubt, Flags, Function, Geometry, Options, Setting,
};

/// One cloud, or one for each sample.
pub(crate) fn from_sheet(sheet: &Sheet, options: &Options, log: &mut Log) -> Result<Data> {
    log.applied.extend([Setting::Columns, Setting::Where]);
    let rows = sheet.rows_where(&options.conditions, &mut log.notes)?;
    let layout = table::Layout::settle(sheet, options, log)?;
    let cloud = |rows: &[usize], log: &mut Log| {
        from_table(layout.table(sheet, rows, options, log)?, options, log).map(Data::Cloud)
    };
    let Some(column) = &options.sample_column else { return cloud(&rows, log) };

    let split = sheet.split(column, &rows)?;
    table::review_labels(column, &split, options.spelling, log);
    Doubt::settle(&std::mem::take(&mut log.doubts), options, &mut log.notes)?;
    let mut samples = Vec::new();
    let mut faults = Vec::new();
    for (label, rows) in split {
        let mut log = log.clone();
        let data = cloud(&rows, &mut log);
        match log.conclude(data, options) {
            Ok(parsed) => samples.push((label, parsed)),
            Err(error) => faults.push((label, error)),
        }
    }
    let Some((_, first)) = faults.first() else { return Ok(Data::Samples(samples)) };
    let bad = table::listed(faults.iter().map(|(label, _)| format!("{label:?}")));
    log.notes.clear();
    Err(first.clone().after(&[format!("the samples that cannot be read are {bad}")]))
}

/// For formats that say which columns are `x`, `y` and `z`.
pub(crate) fn from_named_sheet(sheet: &Sheet, options: &Options, log: &mut Log) -> Result<Data> {
    let mut options = options.clone();
    options.flags.datatype = Some(DataType::Points);
    if options.columns.is_empty() {
        log.overruled.extend(options.all_columns.then_some(Setting::Columns));
        options.columns = ["x", "y", "z"].map(String::from).into();
        options.columns.retain(|name| sheet.find_column(name).is_ok());
    }
    from_sheet(sheet, &options, log)
}

/// A doubt if a table of points looks like a matrix, a graph or an image.
pub(crate) fn other_reading(rows: &[Row], options: &Options) -> Option<Doubt> {
    let [as_points, as_metric, as_sparse] =
        ["points", "metric", "sparse"].map(|name| options.spelling.with(Setting::Datatype, name));
    let (what, remedy) = if is_like_a_grid(rows) {
        ("a Perseus grid", "save the image as .npy".into())
    } else if is_nearly_a_matrix(rows) || is_nearly_a_matrix(&rows[1..]) {
        ("a distance matrix", format!("pass {as_metric}"))
    } else if is_like_sparse(rows) {
        ("edges with distances as `i j d`", format!("pass {as_sparse}"))
    } else if rows[0].numbers.len() == 2 && is_like_edges(rows) {
        ("a list of edges", format!("give each edge a length, and pass {as_sparse}"))
    } else {
        return None;
    };
    Some(doubt_of_points(what, &remedy, &as_points))
}

fn doubt_of_points(what: &str, remedy: &str, as_points: &str) -> Doubt {
    let remedy = format!("if so, {remedy}, and else {as_points}");
    Doubt::new(format!("the table looks like {what}"), remedy, "its rows as points")
}

fn from_table(table: Table, options: &Options, log: &mut Log) -> Result<Cloud> {
    let rows: Vec<Row> = table.rows().collect();
    let Some((&Row { at: first_line, numbers: first }, rest)) = rows.split_first() else {
        return Err(Error::malformed(1, "the file holds no point"));
    };
    let datatype = match options.flags.datatype {
        Some(DataType::Metric) if table.values.is_empty() => {
            with_or_without_values(&rows, options, log)
        }
        Some(datatype) => datatype,
        None if table.is_picked && is_rectangle(&rows) || !table.values.is_empty() => {
            DataType::Points
        }
        None => infer(&table, &rows, options, log)?,
    };
    let (values, rows) =
        if datatype.has_values() { (first, rest) } else { (&table.values[..], &rows[..]) };
    for (index, value) in values.iter().enumerate() {
        require_finite(if datatype.has_values() { first_line } else { rows[index].at }, &[*value])?;
    }
    let geometry = match datatype {
        DataType::Points | DataType::PointsWithFunction => points(rows)?,
        DataType::Sparse => distances::sparse(rows, options.max_cells)?,
        _ => Distances::read(rows)?.into_geometry(log),
    };
    if (datatype.has_values() || !values.is_empty()) && values.len() != geometry.len() {
        let cause =
            format!("there are {} function values, but {} points", values.len(), geometry.len());
        return Err(Error::malformed(first_line, cause));
    }
    if datatype == DataType::Sparse && rows.iter().all(|row| !row.numbers[..2].contains(&0.0)) {
        let finding = "point 0 is in no pair, so the points may be counted from 1";
        log.doubts.push(Doubt::new(
            finding,
            "count them from 0, or add the row `0 0 0`",
            "it as a lone point",
        ));
    }
    let cloud = Cloud::new(geometry, values.to_vec(), options)?;
    if matches!(cloud.geometry, Geometry::Points(..)) {
        log.doubts.extend_from_slice(&table.doubts);
        log.notes.extend(table.note.clone());
        log.columns.clone_from(&table.names);
        log.lines = rows.iter().map(|row| row.at.number()).filter(|_| table.has_lines).collect();
    }
    Ok(cloud)
}

/// A triangle under a row of values has the shape of a larger triangle, so content must decide.
fn with_or_without_values(rows: &[Row], options: &Options, log: &mut Log) -> DataType {
    let Row { at: line, numbers: values } = rows[0];
    let setting = options.spelling.with(Setting::Datatype, "metric_fn");
    if rows.len() < 3 || !Distances::read(&rows[1..]).is_ok_and(|rest| rest.points == values.len())
    {
        return DataType::Metric;
    }
    match Distances::read(rows) {
        Ok(whole) if options.flags.function != Some(Function::User) => {
            if whole.first_point_is_odd() {
                let remedy = format!("if it holds function values, pass {setting}");
                log.doubts.push(
                    Doubt::new(
                        "this row alone breaks the triangle inequality",
                        remedy,
                        "it as distances",
                    )
                    .at(line),
                );
            }
            DataType::Metric
        }
        _ => {
            log.notes.push(format!("{line} is one row too many for a matrix, and is taken as function values ({setting})"));
            DataType::MetricWithFunction
        }
    }
}

fn is_rectangle(rows: &[Row]) -> bool {
    rows.iter().all(|row| row.numbers.len() == rows[0].numbers.len())
}

/// RIVET's default is `points`. It is left only where the rows cannot be points.
fn infer(table: &Table, rows: &[Row], options: &Options, log: &mut Log) -> Result<DataType> {
    let Row { at: line, numbers: first } = rows[0];
    let rest = &rows[1..];
    let [as_points, as_metric] =
        ["points", "metric"].map(|name| options.spelling.with(Setting::Datatype, name));
    let matrix = Distances::read(rows)
        .ok()
        .filter(|matrix| matrix.points > 2 || table.labelled_alike.is_some())
        .map(|matrix| matrix.layout);
    let mut doubt = |what: &str| {
        log.doubts.push(doubt_of_points(what, &format!("pass {as_metric}"), &as_points));
        Ok(DataType::Points)
    };
    match matrix {
        _ if table.labelled_alike == Some(true)
            || table.labelled_alike.is_some() && matrix == Some(Layout::Full) =>
        {
            log.notes.push(format!("read as a distance matrix, since rows and columns have the same labels ({as_metric})"));
            Ok(DataType::Metric)
        }
        Some(Layout::Full) => {
            let cause = format!(
                "the table may be points or a distance matrix; pass {as_points} or {as_metric}"
            );
            Err(Error::new(ErrorKind::Ambiguous, line, cause))
        }
        Some(Layout::Filled { .. }) => doubt("a triangle of distances filled up with zeros"),
        Some(Layout::Condensed)
            if !is_like_a_grid(rows)
                && !table.names.iter().any(|name| name.eq_ignore_ascii_case("x")) =>
        {
            doubt("a condensed list of distances")
        }
        Some(Layout::Upper { .. } | Layout::Lower { .. }) if rows.len() > 2 => {
            log.notes.push(format!("read as a triangular distance matrix ({as_metric})"));
            Ok(with_or_without_values(rows, options, log))
        }
        _ if is_rectangle(rows) => {
            log.doubts.extend(other_reading(rows, options));
            Ok(DataType::Points)
        }
        _ if rest.len() > 3 && first.len() == rest.len() && points(rest).is_ok() => {
            let setting = options.spelling.with(Setting::Datatype, "points_fn");
            log.notes.push(format!("{line} is taken as function values, one a point ({setting})"));
            Ok(DataType::PointsWithFunction)
        }
        _ => Ok(DataType::Points),
    }
}

/// Square, and either symmetric to two digits or with a diagonal that is small, whatever else is
/// wrong with it. A first column may hold labels.
fn is_nearly_a_matrix(rows: &[Row]) -> bool {
    let count = rows.len();
    let width = rows.first().map_or(0, |row| row.numbers.len());
    let at = |i: usize, j: usize| rows[i].numbers[j + width - count];
    let pairs = || (0..count).flat_map(|i| (0..i).map(move |j| (i, j)));
    let is_symmetric = || {
        pairs().all(|(i, j)| {
            at(i, j) == at(j, i) || (at(i, j) - at(j, i)).abs() <= 0.01 * at(i, j).abs()
        })
    };
    let has_small_diagonal = || {
        pairs().all(|(i, j)| at(i, i).abs().max(at(j, j).abs()) <= 0.01 * at(i, j).max(at(j, i)))
    };
    count > 2 && (count..=count + 1).contains(&width) && (is_symmetric() || has_small_diagonal())
}

/// One number a line: the number of axes, the sides, and a value for each pixel. A periodic side is
/// negative.
fn is_like_a_grid(rows: &[Row]) -> bool {
    let &[axes @ 1.0..=8.0] = rows[0].numbers else { return false };
    rows[1..].split_at_checked(axes as usize).is_some_and(|(sides, values)| {
        let sides = sides.iter().map(|row| row.numbers[0].abs());
        axes.fract() == 0.0 && values.len() > 3 && sides.product::<f64>() == values.len() as f64
    })
}

/// Pairs of two different whole numbers, in which most numbers from 0 or 1 on occur. So do the positions
/// of many pixels. But the edges of a graph go one way or both ways, or are too few to reach each vertex by chance.
fn is_like_edges(rows: &[Row]) -> bool {
    let is_vertex = |end: f64| end.fract() == 0.0 && (0.0..=2.0 * rows.len() as f64).contains(&end);
    let edge = |row: &Row| match *row.numbers {
        [u, v, ..] if u != v && is_vertex(u) && is_vertex(v) => Some([u as usize, v as usize]),
        _ => None,
    };
    let Some(edges) = rows.iter().map(edge).collect::<Option<BTreeSet<_>>>() else { return false };
    let ends = BTreeSet::from_iter(edges.iter().flatten().copied());
    let largest = ends.last().copied().unwrap_or(0);
    let rising = edges.iter().filter(|[u, v]| u < v).count();
    let is_one_way = rising <= 1 || rising + 1 >= edges.len();
    let is_both_ways = edges.iter().all(|&[u, v]| edges.contains(&[v, u]));
    let is_beyond_chance = ends.len() >= largest && edges.len() <= 2 * largest;
    rows.len() > 5
        && 5 * ends.len() >= 4 * largest
        && (is_one_way || is_both_ways || is_beyond_chance)
}

/// Pairs with one distance each, which are like edges or leave out no number.
fn is_like_sparse(rows: &[Row]) -> bool {
    if rows.len() < 4 || distances::sparse(rows, 2 * rows.len() + 2).is_err() {
        return false;
    }
    let ends =
        BTreeSet::from_iter(rows.iter().flat_map(|row| &row.numbers[..2]).map(|&end| end as usize));
    ends.last() <= Some(&ends.len()) || is_like_edges(rows)
}

fn points(rows: &[Row]) -> Result<Geometry> {
    let dimension = rows.first().map_or(1, |row| row.numbers.len());
    let mut coordinates = Vec::new();
    for &Row { at, numbers } in rows {
        require_finite(at, numbers)?;
        if numbers.len() != dimension {
            let cause = format!(
                "this point has {} coordinates, but the one on {} has {dimension}",
                numbers.len(),
                rows[0].at
            );
            return Err(Error::malformed(at, cause));
        }
        coordinates.extend_from_slice(numbers);
    }
    Ok(Geometry::Points(dimension, coordinates))
}

impl Cloud {
    /// Points with one value each, or with none, and the bifiltration that the flags ask for. They
    /// are resolved as in RIVET's manual.
    ///
    /// # Errors
    /// The function `user` without values.
    pub fn new(geometry: Geometry, values: Vec<f64>, options: &Options) -> Result<Self> {
        let Flags { construction, function, reverse_x, max_distance, .. } = options.flags;
        let function = match (construction, function) {
            (Some(Construction::Degree | Construction::Core), _) => None,
            (_, Some(Function::User)) if values.is_empty() && !geometry.is_empty() => {
                let cause = format!(
                    "the function `user` needs values: use {} or metric_fn, or {}",
                    options.spelling.with(Setting::Datatype, "points_fn"),
                    options.spelling.with(Setting::Function, "column[NAME]")
                );
                return Err(Error::invalid(None, cause));
            }
            (_, Some(function)) => Some(function),
            _ if !values.is_empty() => Some(Function::User),
            (Some(Construction::Delaunay), None) => Some(Function::NearestNeighbour(
                Function::DEFAULT_NEIGHBOUR.min(geometry.len().saturating_sub(1)),
            )),
            (construction, None) => construction.map(|_| Function::BallDensity(None)),
        };
        let is_density = matches!(
            function,
            Some(Function::BallDensity(_) | Function::Gaussian(_) | Function::Eccentricity(_))
        );
        let by_default =
            if function.is_some() { Construction::Function } else { Construction::Degree };
        Ok(Self {
            geometry,
            values,
            function,
            descending: reverse_x || is_density,
            max_distance: max_distance.unwrap_or(f64::INFINITY),
            period: options.period.clone(),
            construction: construction.unwrap_or(by_default),
        })
    }
}
