//! `routelens convert`.

use std::path::PathBuf;

use super::args::{Opened, Reading, Writing, source};
use crate::format::{Document, OutputFormat};

#[derive(clap::Args)]
pub struct Args {
    /// The table; - or a pipe for standard input
    file: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    writing: Writing,
}

pub fn run(Args { file, reading, writing }: &Args) -> anyhow::Result<()> {
    let source = source(file.as_ref())?;
    let loaded = reading.load(&source)?;
    let mut document: Document = loaded.document.clone();
    let opened =
        if reading.table.is_some() || loaded.is_dump() || writing.format() == OutputFormat::Text {
            let opened = Reading::choose(source, loaded, reading.table.as_deref())?;
            document.tables = vec![opened.table().clone()];
            opened
        } else {
            Opened { source, loaded, chosen: 0 }
        };
    writing.write(&document, &opened, reading.notation)
}
