//! A finite space from a spreadsheet: a table of distances, or a list of edges.

use super::cells::is_numeric;
use super::excerpt;
use super::sheet::{Row, Sheet, column_name};
use crate::error::refuse;
use crate::limits::{Tally, check_count};
use crate::{InputError, MAX_VERTICES, Space};
use gainsay_numbers::Rational;

type Read<T> = Result<T, InputError>;

const EDGE_COLUMNS: [&[&str]; 3] = [&["from", "source"], &["to", "target"], &["length", "distance", "weight"]];

fn is_blank(cell: &str) -> bool {
    ["", "-", "–", "—"].contains(&cell)
}

fn is_text(cell: &str) -> bool {
    !is_blank(cell) && !is_numeric(cell)
}

pub fn read(text: &str) -> Read<Space> {
    let sheet = Sheet::new(text)?;
    for (place, row) in sheet.rows.iter().enumerate().take(50) {
        let find = |names: &[&str]| row.cells.iter().position(|cell| names.contains(&&*column_name(cell)));
        if let [Some(from), Some(to), Some(length)] = EDGE_COLUMNS.map(find) {
            return edges(&sheet, &sheet.rows[place + 1..], [from, to, length]);
        }
    }
    let is_title = |row: &&Row| !row.has_number() && row.cells.iter().filter(|cell| !cell.is_empty()).count() == 1;
    let mut rows = &sheet.rows[sheet.rows.iter().take_while(is_title).count()..];
    while rows.len() > 1 && !rows[0].has_number() && !rows[1].has_number() && rows[1].cells.len() > 1 {
        rows = &rows[1..];
    }
    if rows.is_empty() {
        refuse!("it holds no distances: give a square table with one row a point");
    }
    match by_labels(rows) {
        Some(columns) => distances(&sheet, &rows[1..], &columns),
        None => by_shape(&sheet, rows),
    }
}

/// The column of each row's point, where one column names every row as the header names a column.
fn by_labels(rows: &[Row]) -> Option<Vec<usize>> {
    let (header, body) = rows.split_first().filter(|(_, body)| (2..=MAX_VERTICES).contains(&body.len()))?;
    let names: Vec<_> = header.cells.iter().map(|cell| cell.to_lowercase()).collect();
    (0..=names.len()).find_map(|labels| {
        let column = |row: &Row| {
            let label = Some(row.cell(labels)).filter(|label| is_text(label))?.to_lowercase();
            names.iter().position(|name| *name == label)
        };
        let columns: Vec<_> = body.iter().map(column).collect::<Option<_>>()?;
        // A further column of numbers may be a point whose row is missing.
        let is_spare = |other: usize| columns.contains(&other) || !body.iter().any(|row| is_numeric(row.cell(other)));
        let is_distinct = (1..columns.len()).all(|row| !columns[..row].contains(&columns[row]));
        (is_distinct && (0..=names.len()).all(is_spare)).then_some(columns)
    })
}

fn edges(sheet: &Sheet, rows: &[Row], [from, to, length]: [usize; 3]) -> Read<Space> {
    let (style, tally) = (sheet.style(rows.iter().map(|row| row.cell(length))), Tally::default());
    let edge = |row: &Row| {
        let vertex = |column| style.count(row.cell(column)).map(|vertex| usize::try_from(vertex).unwrap_or(usize::MAX));
        let length = style.number(row.cell(length))?;
        tally.add(std::slice::from_ref(&length))?;
        Ok((vertex(from)?, vertex(to)?, length))
    };
    Space::graph(
        rows.iter().map(|row| edge(row).map_err(|error: InputError| error.within(row.place()))).collect::<Read<_>>()?,
    )
}

fn by_shape(sheet: &Sheet, rows: &[Row]) -> Read<Space> {
    let margin = rows.iter().filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty())).min().unwrap_or(0);
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0) - margin;
    let top = &rows[0].cells[margin..];
    // Labels may be numbers. Then they count up from 0 or 1, and make the table one longer than a square.
    let counts_up =
        |labels: Vec<&str>| (0..2).any(|first| labels.iter().zip(first..).all(|(label, n)| *label == n.to_string()));
    let after = |skipped: usize| top[skipped..].iter().map(String::as_str).collect::<Vec<_>>();
    let has_header = top[1..].iter().any(|cell| is_text(cell))
        || (rows.len() == width + 1 && counts_up(after(0)))
        || (rows.len() == width && !is_numeric(&top[0]) && top.len() > 2 && counts_up(after(1)));
    let body = &rows[usize::from(has_header)..];
    let side: Vec<_> = body.iter().map(|row| row.cell(margin)).collect();
    let has_labels = side.iter().filter(|cell| is_text(cell)).count() * 2 > side.len()
        || (width == body.len() + 1 && (has_header || counts_up(side.clone())));
    if has_labels && counts_up(side.clone()) && side[0] == "1" {
        tracing::warn!(
            "the table's labels count from 1, and gainsay counts its rows from 0: the point labelled 1 is v0"
        );
    }
    let (size, first) = (body.len(), margin + usize::from(has_labels));
    check_count(size, MAX_VERTICES, "points")?;
    if !(size.saturating_sub(1)..=size).contains(&(margin + width - first)) {
        refuse!(
            "it has {size} rows and {} columns of distances: a table needs as many of each",
            margin + width - first
        );
    }
    if has_header && has_labels {
        let above = &top[top.len().saturating_sub(size)..];
        if let Some((above, side)) =
            above.iter().zip(&side).find(|(above, side)| above.to_lowercase() != side.to_lowercase())
        {
            refuse!(
                "the column `{}` stands where the row `{}` does: give both the same labels, in one order",
                excerpt(above),
                excerpt(side)
            );
        }
    }
    distances(sheet, body, &(first..first + size).collect::<Vec<_>>())
}

fn distances(sheet: &Sheet, body: &[Row], columns: &[usize]) -> Read<Space> {
    let (size, cell) = (body.len(), |a: usize, b: usize| body[a].cell(columns[b]));
    let (style, tally) =
        (sheet.style((0..size * size).map(|index| cell(index / size, index % size))), Tally::default());
    // One triangle is enough.
    let distance = |a: usize, b: usize| {
        let (a, b) = if is_blank(cell(a, b)) { (b, a) } else { (a, b) };
        let distance = match cell(a, b) {
            cell if is_blank(cell) && a == b => Ok(Rational::ZERO),
            cell if is_blank(cell) => {
                Err(InputError::new(format!("the distance between points {a} and {b} is missing: fill it in")))
            }
            cell => style.number(cell),
        };
        distance
            .and_then(|distance| tally.add(std::slice::from_ref(&distance)).map(|()| distance))
            .map_err(|error| error.within(body[a].place()))
    };
    Space::metric((0..size).map(|a| (0..size).map(|b| distance(a, b)).collect()).collect::<Read<_>>()?)
}
