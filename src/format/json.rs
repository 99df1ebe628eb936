//! An array with an element for each route.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::decode::LineFinder;
use super::record::Record;
use super::{Document, Error, Intake};
use crate::table::{MAIN_TABLE, Notation, Speller};
use crate::text::is_unsafe;

/// Whether this is the output of `ip -j route`, whose routes have `dst` for a prefix.
pub(super) fn is_from_ip(content: &str) -> bool {
    let head = &content.as_bytes()[..content.len().min(4096)];
    let find = |key: &str| memchr::memmem::find(head, key.as_bytes()).unwrap_or(usize::MAX);
    content.trim_start().starts_with(['[', '{']) && find("\"dst\"") < find("\"prefix\"")
}

/// The elements of one array or of several in a row, or objects on lines of their own.
pub(super) fn elements<'a, T: Deserialize<'a>>(content: &'a str) -> Result<Vec<T>, Error> {
    let stream = serde_json::Deserializer::from_str(content);
    let elements = match content.trim_start().starts_with('{') {
        true => stream.into_iter().collect(),
        false => stream
            .into_iter::<Vec<T>>()
            .collect::<Result<Vec<_>, _>>()
            .map(|arrays| arrays.into_iter().flatten().collect()),
    };
    elements.map_err(|error| {
        let text = error.to_string();
        let cause = text.rsplit_once(" at line ").map_or(&*text, |(cause, _)| cause);
        let cause =
            format!("{cause}; JSON is read as an array of routes, or as ip -j route prints it");
        Error::at(error.line() as u32, cause).column(error.column())
    })
}

pub(super) fn read(content: &str, intake: &mut Intake) -> Result<(), Error> {
    let (records, mut lines) = (elements::<Record>(content)?, LineFinder::new(content));
    let count = records.len();
    for (index, record) in records.into_iter().enumerate() {
        intake.progress.tick(index, count)?;
        let line = lines.line_of(&record.prefix);
        record.add_to(intake, MAIN_TABLE, line)?;
    }
    Ok(())
}

/// JSON on one line. It escapes the unsafe characters that JSON itself would let through.
pub(crate) fn to_json(value: &impl Serialize) -> io::Result<String> {
    let json = serde_json::to_string(value)?;
    if !json.contains(is_unsafe) {
        return Ok(json);
    }
    let escape = |c: char| if is_unsafe(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    Ok(json.chars().map(escape).collect())
}

pub(super) fn write(
    document: &Document,
    notation: Notation,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut separator = "\n";
    write!(out, "[")?;
    for table in &document.tables {
        let table = &table.without_ranges();
        for route in table.store().iter() {
            let record = Record {
                table: Some(table.name().into()),
                active: Some(route.is_active()),
                paths: table.pools.paths(route),
                ..Record::brief(route, Speller { table, notation })
            };
            write!(out, "{}{}", std::mem::replace(&mut separator, ",\n"), to_json(&record)?)?;
        }
    }
    writeln!(out, "\n]")
}
