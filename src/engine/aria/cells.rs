//! The headers of each cell of a table or of an ARIA grid, with spans spread.

use std::ops::Range;

use super::page::Page;
use crate::engine::document::index::{Headers, Id};

/// HTML's own limit.
const WIDEST: usize = 1000;

struct Cell {
    id: Id,
    rows: Range<usize>,
    columns: Range<usize>,
    role: &'static str,
}

fn overlap(one: &Range<usize>, other: &Range<usize>) -> bool {
    one.start < other.end && other.start < one.end
}

impl Page<'_, '_> {
    /// Those of its row, or of its column. A row without a header is known by any of its cells.
    pub(super) fn headers(self, id: Id, of_row: bool) -> Vec<Id> {
        let Some(table) = self.ancestors(id).find(|above| self.is_table(*above)) else { return Vec::new() };
        let mut known = self.index.headers.borrow_mut();
        let all = known.entry(table).or_insert_with(|| self.headers_in(table));
        all.get(&id)
            .map(|[of_column, of_its_row]| if of_row { of_its_row } else { of_column }.clone())
            .unwrap_or_default()
    }

    fn is_table(self, id: Id) -> bool {
        matches!(self.role(id), Some("table" | "grid" | "treegrid"))
    }

    /// The nearest elements within it that have one of the roles, but not those of an inner table.
    fn nearest(self, id: Id, roles: &[&str]) -> Vec<(Id, &'static str)> {
        let (mut found, mut pending) = (Vec::new(), vec![id]);
        while let Some(next) = pending.pop() {
            match self.role(next).filter(|role| next != id && roles.contains(role)) {
                Some(role) => found.push((next, role)),
                None if next != id && self.is_table(next) => {}
                None => pending.extend(
                    self.rendered_children(next)
                        .into_iter()
                        .rev()
                        .filter(|child| self.index.is_element(*child)),
                ),
            }
        }
        found
    }

    /// The first of the attributes that holds a number.
    fn number(self, id: Id, attributes: &[&str]) -> Option<usize> {
        attributes.iter().find_map(|name| self.get(id, name)?.trim().parse().ok())
    }

    /// From 0.
    fn written_column(self, id: Id) -> Option<usize> {
        self.number(id, &["aria-colindex"]).map(|place| place.clamp(1, WIDEST) - 1)
    }

    /// How many of `rows`, which start with its own, a cell takes. A span of 0 takes the rest of its group.
    fn height(self, cell: Id, rows: &[Id]) -> usize {
        let most = match self.number(cell, &["rowspan", "aria-rowspan"]) {
            Some(0) => usize::MAX,
            span => span.unwrap_or(1),
        };
        let is_in_group =
            |row: &&Id| self.tag(**row) != "tr" || self.index.parent(**row) == self.index.parent(rows[0]);
        rows.iter().take(most).take_while(is_in_group).count()
    }

    fn cells(self, table: Id) -> Vec<Cell> {
        let rows: Vec<_> = self.nearest(table, &["row"]).into_iter().map(|(row, _)| row).collect();
        let mut cells = Vec::new();
        // For each column, the row up to which a cell from above takes it.
        let mut taken = Vec::new();
        for (place, row) in rows.iter().enumerate() {
            let mut column = self.written_column(*row).unwrap_or(0);
            for (id, role) in self.nearest(*row, &["cell", "gridcell", "columnheader", "rowheader"]) {
                column += taken.iter().skip(column).take_while(|until| **until > place).count();
                column = self.written_column(id).unwrap_or(column);
                let width = self.number(id, &["colspan", "aria-colspan"]).unwrap_or(1).clamp(1, WIDEST);
                let cell = Cell {
                    id,
                    rows: place..place + self.height(id, &rows[place..]),
                    columns: column..column + width,
                    role,
                };
                taken.resize(taken.len().max(cell.columns.end), 0);
                taken[cell.columns.clone()].fill(cell.rows.end);
                column = cell.columns.end;
                cells.push(cell);
            }
        }
        cells
    }

    fn headers_in(self, table: Id) -> Headers {
        let cells = self.cells(table);
        let mut rows = vec![Vec::new(); cells.iter().map(|cell| cell.rows.end).max().unwrap_or_default()];
        for cell in &cells {
            rows[cell.rows.clone()].iter_mut().for_each(|row| row.push(cell));
        }
        let (column_headers, others): (Vec<_>, Vec<_>) =
            cells.iter().partition(|cell| cell.role == "columnheader");
        let headers_of = |cell: &Cell| {
            let above = column_headers.iter().filter(|header| {
                overlap(&header.columns, &cell.columns) && header.rows.start < cell.rows.start
            });
            let beside = rows[cell.rows.clone()].iter().flat_map(|row| {
                let has_header = row.iter().any(|other| other.role == "rowheader");
                row.iter().filter(move |other| other.role == "rowheader" || !has_header)
            });
            (cell.id, [above.map(|header| header.id).collect(), beside.map(|header| header.id).collect()])
        };
        others.into_iter().map(headers_of).collect()
    }
}
