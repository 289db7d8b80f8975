//! A `.roots` file that holds a Coxeter matrix.

use super::diagnostic::{Diagnostic, Diagnostics};
use super::fault::Faults;
use super::grammar::Rule;
use super::parser::{ParseNode, parse};
use super::source::Source;

/// The rows, with 0 for ∞. `None` if the file is of another kind.
pub fn parse_matrix(
    source: &Source,
    max_rank: usize,
    max_order: u32,
) -> Option<Result<Vec<Vec<u32>>, Faults>> {
    parse(Rule::matrix_start, &source.text, 0, |_| Ok(())).ok()?;
    let mut faults = Diagnostics::default();
    let read = |matrix: &ParseNode| rows(matrix, max_rank, max_order, &mut faults);
    let parsed = parse(Rule::matrix_file, &source.text, 0, read);
    let rows = faults.keep(parsed);
    Some(faults.finish(source, rows))
}

fn rows(
    matrix: &ParseNode,
    max_rank: usize,
    max_order: u32,
    faults: &mut Diagnostics,
) -> Result<Vec<Vec<u32>>, Diagnostic> {
    let entries: Vec<ParseNode> = matrix.all(Rule::bond_order).collect();
    let rank = entries.len().isqrt();
    if rank * rank != entries.len() || !(1..=max_rank).contains(&rank) {
        let message = format!(
            "a Coxeter matrix is square with 1 to {max_rank} rows, and this has {} entries",
            entries.len()
        );
        return Err(Diagnostic::new(matrix.first().span(), message));
    }
    let value =
        |entry: &ParseNode| entry.find(Rule::number).map(|number| number.small_number().unwrap_or(u32::MAX));
    for (i, j) in (0..rank).flat_map(|i| (0..rank).map(move |j| (i, j))) {
        let (entry, mirrored) = (&entries[i * rank + j], &entries[j * rank + i]);
        let message = match value(entry) {
            Some(1) if i == j => continue,
            _ if i == j => "an entry on the diagonal is 1".to_owned(),
            Some(m) if !(2..=max_order).contains(&m) => {
                format!("an entry off the diagonal is 2 to {max_order}, or `inf`")
            }
            own if j < i && own != value(mirrored) => {
                format!(
                    "the matrix is not symmetric: row {} has {} in column {}",
                    j + 1,
                    mirrored.text(),
                    i + 1
                )
            }
            _ => continue,
        };
        faults.push(Diagnostic::new(entry.span(), message));
    }
    let row = |row: &[ParseNode]| row.iter().map(|entry| value(entry).unwrap_or(0)).collect();
    Ok(entries.chunks(rank).map(row).collect())
}
