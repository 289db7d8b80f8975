//! Column widths that keep a table within the page.
//!
//! Widths are in ems, and are slight overestimates for Computer Modern.

use super::characters::{PIECE, script};
use super::formula::{SCRIPT_ENTRIES, entries, stacks};
use crate::algebra::{Atom, Formula};

/// A line of the standard classes, at their narrowest.
const LINE: f32 = 33.0;
/// The type sizes to try, each with the line in its ems, and the space on either side of a column.
const SIZES: [(&str, f32, f32); 3] =
    [("", LINE, 0.6), ("\\small", LINE * 1.08, 0.5), ("\\footnotesize", LINE * 1.17, 0.5)];
/// A column is narrowed below this only if smaller type does not help.
const COMFORTABLE: f32 = 7.5;
/// A column that would be narrower than this goes below its row.
const CRAMPED: f32 = 5.5;
/// The width of a script, as a part of that of the same characters on the line.
const SCRIPT_SCALE: f32 = 0.85;
/// Scripts shrink less than the type does, so in the smallest type a piece can be wider by this factor.
const SMALL_TYPE_SCALE: f32 = 1.08;
/// A narrow column of one page holds about so much, and a remark five times as much.
const PAGE: f32 = 250.0;

/// The width of a column on one line, and that of its widest piece that cannot be broken.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    natural: f32,
    least: f32,
}

impl Extent {
    pub fn include(&mut self, cell: &Formula) {
        // The width so far, that since the last place for a break, and the digits or literal characters in a row.
        let (mut natural, mut piece, mut run) = (0.0, 0.0, 0);
        for stack in stacks(&cell.atoms()) {
            if let Atom::Script(_) = stack[0] {
                let (whole, unbroken) = scripts(stack);
                (natural, piece, run) = (natural + whole, piece + unbroken, 0);
                self.least = self.least.max(piece);
                continue;
            }
            let is_literal = matches!(stack[0], Atom::Verbatim(_));
            for c in Atom::unicode(stack).chars() {
                let width = if is_literal { typewritten_width(c) } else { width(c) };
                (natural, piece) = (natural + width, piece + width);
                self.least = self.least.max(piece);
                run = if c.is_ascii_digit() || is_literal { run + 1 } else { 0 };
                if run == PIECE || " +-).".contains(c) {
                    (piece, run) = (0.0, 0);
                }
            }
        }
        self.natural = self.natural.max(natural);
    }

    /// Whether a cell could be taller than a page, and `longtable` breaks only between rows.
    pub fn is_too_long(self, is_remark: bool) -> bool {
        self.natural > if is_remark { 5.0 * PAGE } else { PAGE }
    }

    fn in_smallest_type(self) -> Extent {
        let least = self.least * SMALL_TYPE_SCALE;
        Extent { natural: self.natural.max(least), least }
    }

    fn narrowed(self, to: f32) -> f32 {
        self.least.max(self.natural.min(to))
    }
}

/// Beyond ASCII a character may be shown by its code point.
fn typewritten_width(c: char) -> f32 {
    if c.is_ascii() { 0.53 } else { 4.8 }
}

fn width(c: char) -> f32 {
    match c {
        ' ' | ',' | ';' | '|' => 0.29,
        '(' | ')' | 'i' | 'l' | 't' | 'r' => 0.42,
        '0'..='9' | '{' | '}' | '/' => 0.51,
        '.' | 'm' | 'w' | 'A'..='Z' => 0.9,
        'a'..='z' => 0.54,
        _ if script(c).is_some() => 0.45,
        _ if c.is_alphabetic() => 0.65,
        _ => 0.95,
    }
}

/// The width of scripts that stand above each other, and that of their widest piece.
fn scripts(stack: &[Atom]) -> (f32, f32) {
    let (mut whole, mut unbroken) = (0f32, 0f32);
    for script in stack.iter().filter_map(Atom::as_script) {
        let widths: Vec<f32> = entries(script)
            .iter()
            .map(|entry| SCRIPT_SCALE * Atom::unicode(entry).chars().map(width).sum::<f32>())
            .collect();
        whole = whole.max(widths.iter().sum());
        unbroken = widths.chunks(SCRIPT_ENTRIES).map(|piece| piece.iter().sum()).fold(unbroken, f32::max);
    }
    (whole, unbroken)
}

pub struct Layout {
    /// What sets the size of the type and the space between columns.
    pub settings: String,
    /// The argument of `longtable`.
    pub columns: String,
    /// Whether the table is as wide as the line.
    pub is_full: bool,
}

pub fn paragraph_column(width: &str) -> String {
    format!(">{{\\raggedright\\arraybackslash}}p{{{width}}}")
}

/// How many of the columns, from the first, have room side by side.
pub fn side_by_side(extents: &[Extent]) -> usize {
    let (_, line, space) = SIZES[SIZES.len() - 1];
    let used = extents.iter().scan(0.0, |used, extent| {
        *used += extent.in_smallest_type().narrowed(CRAMPED) + 2.0 * space;
        Some(*used)
    });
    used.take_while(|&used| used <= line).count().max(1).min(extents.len())
}

/// Narrow columns keep their width, and the others share what the reader's line has left.
pub fn layout(extents: &[Extent]) -> Layout {
    let gaps = |space: f32| 2.0 * space * (extents.len().max(1) - 1) as f32;
    let wanted: f32 = extents.iter().map(|extent| extent.narrowed(COMFORTABLE)).sum();
    let fitting = SIZES.into_iter().find(|&(_, line, space)| wanted + gaps(space) <= line);
    let (size, line, space) = fitting.unwrap_or(SIZES[SIZES.len() - 1]);
    let is_smallest = size == SIZES[SIZES.len() - 1].0;
    let extents =
        Vec::from_iter(extents.iter().map(|&own| if is_smallest { own.in_smallest_type() } else { own }));
    let settings = format!("{size}\\setlength{{\\tabcolsep}}{{{space}em}}");
    let room = line - gaps(space);
    let is_full = extents.iter().map(|extent| extent.natural).sum::<f32>() > room;
    let base = |extent: &Extent| extent.narrowed(if fitting.is_some() { COMFORTABLE } else { CRAMPED });
    let spare = room - extents.iter().map(base).sum::<f32>();
    // Without room for even the least widths, only shares of the line keep the table within it.
    let wraps = |extent: &Extent| is_full && (spare < 0.0 || extent.natural > base(extent));
    let kept: f32 = extents.iter().filter(|extent| !wraps(extent)).map(|extent| extent.natural).sum();
    // The root keeps one very long cell from taking all that is spare.
    let need = |extent: &Extent| (extent.natural - base(extent)).sqrt();
    let needs = extents.iter().map(need).sum::<f32>().max(f32::EPSILON);
    let bases: f32 = extents.iter().filter(|extent| wraps(extent)).map(base).sum();
    let column = |extent: &Extent| {
        // Each has its base if there is room for that, and they share the rest by their needs.
        let (own, taken, share) = match spare >= 0.0 {
            _ if !wraps(extent) => return "l".to_owned(),
            true => (base(extent), kept + gaps(space) + bases, need(extent) / needs),
            false => (0.0, kept + gaps(space), base(extent) / bases),
        };
        let (taken, share) = (taken + 0.1, (100.0 * share).floor());
        paragraph_column(&format!("\\dimexpr{own:.2}em+(\\linewidth-{taken:.1}em)*{share}/100\\relax"))
    };
    Layout { settings, columns: extents.iter().map(column).collect(), is_full }
}
