//! Explore IP routing tables: read them, look addresses up, and shrink them.
//!
//! This is the engine of the `routelens` program.
//!
//! ```
//! use routelens::aggregate::Pass;
//! use routelens::lookup::{Index, Structure};
//! use routelens::table::Family;
//!
//! let document = routelens::format::read(
//!     "10.0.0.0/8      uplink
//!      10.1.0.0/17     lab
//!      10.1.128.0/17   lab",
//! )?;
//! let table = &document.tables()[0];
//!
//! let address = "10.1.200.7".parse()?;
//! assert_eq!(table.lookup(address), Some(("10.1.128.0/17".parse()?, "lab")));
//!
//! let smaller = Pass::Optimal.run(table);
//! assert_eq!(smaller.len(), 2);
//! assert!(smaller.forwards_like(table));
//!
//! let index = Index::build(&smaller, Family::V4, Structure::Poptrie)?;
//! assert_eq!(index.next_hop(index.lookup(address)), Some("lab"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod aggregate;
mod app;
mod cli;
pub mod format;
pub mod lookup;
mod progress;
pub mod table;
mod terminal;
#[cfg(test)]
mod testing;
mod text;
mod ui;

pub use cli::run;
