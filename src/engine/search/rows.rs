//! Tables as records, by HTML's table model.

use std::sync::Arc;

use crate::markup::collapse;
use crate::{Cell, Element, Error, ErrorKind, Record, Result, Selection};

/// HTML's own limit on `colspan`.
const WIDEST: usize = 1000;
/// How many bytes spans may add to one table. Each cell that they fill counts for `CELL_BYTES` and its text.
const MOST_SPREAD: usize = 64 << 20;
const CELL_BYTES: usize = 32;

/// For each column, the number of the cell that covers it.
type Slots = Vec<Option<usize>>;

#[derive(Default)]
struct Grid {
    /// Each cell's text, and whether it is a `th`.
    cells: Vec<(String, bool)>,
    spread: usize,
}

impl Selection<'_> {
    /// A record for each body row of each table, keyed by its columns' headers. A cell that spans rows or columns is in each.
    ///
    /// ```
    /// let page = elkweri::Document::parse_html("<table><tr><th>Region<th>Town<tr><td rowspan=2>North<td>Oakby<tr><td>Elmby</table>")?;
    /// let rows = page.select("table")?.rows()?;
    /// assert_eq!(format!("{:?}", rows[1]), r#"{"Region": Text("North"), "Town": Text("Elmby")}"#);
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn rows(&self) -> Result<Vec<Record>> {
        let mut all = Vec::new();
        for node in self.iter() {
            let table =
                node.as_element().filter(|element| element.local_name() == "table").ok_or_else(|| {
                    Error::new(
                        ErrorKind::Evaluation,
                        format!("rows are read from tables, but {} is none", node.path()),
                    )
                    .with_help("select the `table` itself")
                })?;
            all.extend(records(table)?);
        }
        Ok(all)
    }
}

fn records(table: Element<'_>) -> Result<Vec<Record>> {
    let (mut grid, mut head, mut body) = (Grid::default(), Vec::new(), Vec::new());
    let children: Vec<_> = table.children().collect();
    // In XHTML, rows may stand in the table itself, and a run of those is a group.
    for group in children.chunk_by(|a, b| a.local_name() == "tr" && b.local_name() == "tr") {
        match group[0].local_name() {
            "thead" => head.extend(grid.group(group[0].children().collect())?),
            "tbody" => body.extend(grid.group(group[0].children().collect())?),
            "tr" => body.extend(grid.group(group.to_vec())?),
            _ => {}
        }
    }
    body.retain(|row: &Slots| !row.is_empty());
    if head.is_empty() {
        // A corner cell that is left blank is often a `td`.
        let is_heading = |(text, is_th): &(String, bool)| *is_th || text.is_empty();
        let is_header = |row: &&Slots| {
            row.iter().flatten().all(|cell| is_heading(&grid.cells[*cell]))
                && row.last().copied().flatten().is_some_and(|last| grid.cells[last].1)
        };
        let count = body.iter().take_while(is_header).count();
        head = body.drain(..count).collect();
    }
    let width = head.iter().chain(&body).map(Vec::len).max().unwrap_or_default();
    grid.charge(body.iter().map(|row| (width - row.len()) * CELL_BYTES).sum())?;
    let names = grid.names(&head, width);
    let cell = |row: &Slots, column| {
        row.get(column)
            .copied()
            .flatten()
            .map_or(Cell::Missing, |cell: usize| Cell::Text(grid.cells[cell].0.clone()))
    };
    Ok(body
        .iter()
        .map(|row| Record {
            names: Arc::clone(&names),
            cells: (0..width).map(|column| cell(row, column)).collect(),
        })
        .collect())
}

/// HTML's rules for parsing a non-negative integer.
fn span(cell: Element<'_>, attribute: &str) -> Option<usize> {
    let value = cell.get(attribute)?.trim_ascii_start();
    let digits = value.strip_prefix('+').unwrap_or(value).split(|c: char| !c.is_ascii_digit()).next()?;
    (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
}

impl Grid {
    fn charge(&mut self, bytes: usize) -> Result<()> {
        self.spread = self.spread.saturating_add(bytes);
        if self.spread > MOST_SPREAD {
            return Err(Error::limit("the table's spans would add more than the limit of 64 MiB"));
        }
        Ok(())
    }

    /// No cell spans past the end of its group.
    fn group(&mut self, mut rows: Vec<Element<'_>>) -> Result<Vec<Slots>> {
        rows.retain(|row| row.local_name() == "tr");
        let mut slots = vec![Slots::new(); rows.len()];
        for (top, row) in rows.iter().enumerate() {
            let mut left = 0;
            for cell in row.children().filter(|cell| matches!(cell.local_name(), "td" | "th")) {
                while slots[top].get(left).is_some_and(Option::is_some) {
                    left += 1;
                }
                let width = span(cell, "colspan").unwrap_or(1).clamp(1, WIDEST);
                let height = span(cell, "rowspan")
                    .map_or(1, |rowspan| if rowspan == 0 { usize::MAX } else { rowspan })
                    .min(rows.len() - top);
                let text = collapse(&cell.readable_text());
                self.charge(
                    (width * height - 1)
                        .saturating_mul(CELL_BYTES + text.len())
                        .saturating_add((height - 1) * left),
                )?;
                for covered in &mut slots[top..top + height] {
                    covered.resize(covered.len().max(left + width), None);
                    covered[left..left + width]
                        .iter_mut()
                        .for_each(|slot| _ = slot.get_or_insert(self.cells.len()));
                }
                self.cells.push((text, cell.local_name() == "th"));
                left += width;
            }
        }
        Ok(slots)
    }

    /// A column's headers from the top down, or else its number. A name that is taken gets a count.
    fn names(&self, head: &[Slots], width: usize) -> Arc<[String]> {
        let mut taken = rustc_hash::FxHashMap::<String, usize>::default();
        let name = |column: usize| {
            let mut cells: Vec<_> = head.iter().filter_map(|row| *row.get(column)?).collect();
            cells.dedup();
            let header =
                collapse(&cells.into_iter().map(|cell| &*self.cells[cell].0).collect::<Vec<_>>().join(" "));
            let header = if header.is_empty() { (column + 1).to_string() } else { header };
            let mut name = header.clone();
            while taken.contains_key(&name) {
                name = format!(
                    "{header} {}",
                    taken.entry(header.clone()).and_modify(|count| *count += 1).or_insert(1)
                );
            }
            taken.insert(name.clone(), 1);
            name
        };
        (0..width).map(name).collect()
    }
}
