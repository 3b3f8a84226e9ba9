//! Text as people and programs write it.
//!
//! The first lines decide the form and the layout. The rest stream past, and must keep to them.

mod cells;
mod decimal;
mod heading;
mod layout;
mod lines;
mod list;
mod programs;
mod separator;
mod table;

use std::io::{self, Read};

use super::Hints;
use crate::failure::{Result, refuse};
use crate::series::{Domain, Rows};
use lines::Lines;
use list::List;
use table::Table;

/// Reads the file that begins with `start` and goes on in `rest`.
pub fn read(start: &[u8], rest: &mut dyn Read, hints: &Hints, domain: &Domain) -> Result<Rows> {
    let mut lines = Lines::new(start, rest, hints);
    if let Some(read) = programs::reader(lines.peek()?, hints) {
        return read(&mut lines, hints, domain);
    }
    let head = lines.head()?;
    let (heading, data) = head.split_at(heading::len(&head, hints)?);
    if data[0].content().trim_start().starts_with('{') {
        refuse!(
            "line {}: braces, as in a JSON object: give only the list, in square brackets",
            data[0].number
        );
    }
    if list::starts(data[0].content()) {
        let mut list = List::new(hints, domain);
        lines.for_each(data, &mut |line| list.read(line.content()))?;
        list.finish()
    } else {
        let layout = layout::choose(heading, data, hints, domain)?;
        let mut table = Table::new(layout, hints, domain);
        lines.for_each(data, &mut |line| table.read(line))?;
        table.finish()
    }
}

/// Reads the value of `--coeffs`: a list that needs no brackets, or what another program printed.
pub fn read_coeffs(text: &str, rows: bool, domain: &Domain) -> Result<Rows> {
    let hints = Hints { rows, ..Hints::default() };
    let mut list = List::new(&hints, domain);
    let pieces = if list::starts(text) { ["", text, ""] } else { ["[", text, "]"] };
    let read = pieces.iter().flat_map(|piece| piece.lines()).try_for_each(|piece| list.read(piece));
    read.and_then(|()| list.finish()).or_else(|failure| {
        let mut nothing = io::empty();
        let mut lines = Lines::new(text.as_bytes(), &mut nothing, &hints);
        programs::reader(lines.peek()?, &hints).ok_or(failure)?(&mut lines, &hints, domain)
    })
}
