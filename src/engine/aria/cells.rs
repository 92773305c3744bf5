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
        all.get(&id).map(|own| own[usize::from(of_row)].clone()).unwrap_or_default()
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
                    self.rendered_children(next).into_iter().rev().filter(|own| self.index.is_element(*own)),
                ),
            }
        }
        found
    }

    fn cells(self, table: Id) -> Vec<Cell> {
        let number = |id, names: &[&str]| {
            names.iter().find_map(|name| self.get(id, name)?.trim().parse::<usize>().ok())
        };
        let rows = self.nearest(table, &["row"]);
        // For each column, the row up to which a cell from above takes it.
        let (mut cells, mut taken) = (Vec::new(), Vec::<usize>::new());
        for (place, (row, _)) in rows.iter().enumerate() {
            let mut column = number(*row, &["aria-colindex"]).map_or(0, |own| own.clamp(1, WIDEST) - 1);
            for (id, role) in self.nearest(*row, &["cell", "gridcell", "columnheader", "rowheader"]) {
                column += taken.iter().skip(column).take_while(|until| **until > place).count();
                column = number(id, &["aria-colindex"]).map_or(column, |own| own.clamp(1, WIDEST) - 1);
                let columns =
                    column..column + number(id, &["colspan", "aria-colspan"]).unwrap_or(1).clamp(1, WIDEST);
                let height =
                    Some(number(id, &["rowspan", "aria-rowspan"]).unwrap_or(1)).filter(|own| *own > 0);
                let group = rows[place..].iter().take(height.unwrap_or(usize::MAX));
                let height = group
                    .take_while(|(own, _)| {
                        self.tag(*own) != "tr" || self.index.parent(*own) == self.index.parent(*row)
                    })
                    .count();
                taken.resize(taken.len().max(columns.end), 0);
                taken[columns.clone()].fill(place + height);
                column = columns.end;
                cells.push(Cell { id, rows: place..place + height, columns, role });
            }
        }
        cells
    }

    fn headers_in(self, table: Id) -> Headers {
        let cells = self.cells(table);
        let mut rows = vec![Vec::new(); cells.iter().map(|cell| cell.rows.end).max().unwrap_or_default()];
        cells.iter().for_each(|cell| rows[cell.rows.clone()].iter_mut().for_each(|row| row.push(cell)));
        let tops: Vec<_> = cells.iter().filter(|cell| cell.role == "columnheader").collect();
        let of = |cell: &Cell| {
            let above = tops
                .iter()
                .filter(|top| overlap(&top.columns, &cell.columns) && top.rows.start < cell.rows.start);
            let beside = rows[cell.rows.clone()].iter().flat_map(|row| {
                let has_header = row.iter().any(|own| own.role == "rowheader");
                row.iter().filter(move |own| own.role == "rowheader" || !has_header)
            });
            (cell.id, [above.map(|top| top.id).collect(), beside.map(|own| own.id).collect()])
        };
        cells.iter().filter(|cell| cell.role != "columnheader").map(of).collect()
    }
}
