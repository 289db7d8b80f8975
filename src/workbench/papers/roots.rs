//! The tables that fix the numbering of the roots and the signs.

use super::sheet::Sheet;
use crate::algebra::typeset;
use crate::groups::RootSystem;

pub fn enumeration(name: String, system: &RootSystem) -> Sheet {
    let caption = format!(
        "The positive roots of ${}$, by their coefficients at the simple roots in Bourbaki's order.",
        typeset(system.name())
    );
    let mut sheet = Sheet::new(name, &caption, &["height", "roots"]);
    let (roots, ids) = (&system.roots, system.roots.ids().collect::<Vec<_>>());
    for level in ids.chunk_by(|&a, &b| roots.height(a) == roots.height(b)) {
        let named = level.iter().map(|&root| format!("α{} = {}", root.number(), system.label(root)));
        let named = typeset(&named.collect::<Vec<_>>().join(", "));
        sheet.rows.push(vec![roots.height(level[0]).to_string(), named]);
    }
    sheet
}

pub fn commutators(name: &str, system: &RootSystem) -> Sheet {
    let caption = format!(
        "The commutator relations in type ${}$, where $[x, y] = x⁻¹y⁻¹xy$. All other pairs commute.",
        typeset(system.name())
    );
    let mut sheet = Sheet::new(name, &caption, &["relation"; 2]);
    let relations: Vec<String> =
        system.non_commuting().map(|(a, b)| typeset(&system.relation(a, b))).collect();
    let (left, right) = relations.split_at(relations.len().div_ceil(2));
    let row = |(i, first): (usize, &String)| vec![first.clone(), right.get(i).cloned().unwrap_or_default()];
    sheet.rows = left.iter().enumerate().map(row).collect();
    sheet
}
