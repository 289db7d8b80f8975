//! The root poset as SVG, once for each family, with the part that each root plays.
//!
//! As in Figure 2 of Goodwin, Le, Magaard and Paolini, Z has circles, legs have boxes and arms dotted boxes.

use std::io::{self, Write};

use super::Explanation;
use super::derivation::{Derivation, Mark};
use crate::algebra::Atom;
use crate::groups::{RootId, RootSystem};
use crate::report::escaped;

/// The distances between roots, across and up.
const STEP: [f64; 2] = [52.0, 42.0];
const MARGIN: f64 = 24.0;
const CAPTION: f64 = 64.0;
const LEGEND_ROW: f64 = 34.0;
const LEGEND_WIDTH: f64 = 145.0;
const MIN_PANEL: f64 = 310.0;
const COLUMNS: usize = 3;
/// About the width of a character of a caption.
const GLYPH: f64 = 7.4;

const INK: &str = "#1f2328";
const FAINT: &str = "#a8afb8";

impl Mark {
    const ALL: [Mark; 11] = [
        Mark::Centre,
        Mark::Arm,
        Mark::Leg,
        Mark::CoreArm,
        Mark::CoreLeg,
        Mark::Kernel,
        Mark::Nonzero,
        Mark::Arbitrary,
        Mark::Zero,
        Mark::Outside,
        Mark::Absent,
    ];

    fn meaning(self) -> &'static str {
        match self {
            Mark::Centre => "in Z",
            Mark::Arm => "arm",
            Mark::Leg => "leg",
            Mark::CoreArm => "arm of the core",
            Mark::CoreLeg => "leg of the core",
            Mark::Kernel => "kernel",
            Mark::Nonzero => "not zero",
            Mark::Arbitrary => "may be zero",
            Mark::Zero => "zero",
            Mark::Outside => "not in M/N",
            Mark::Absent => "not in the group",
        }
    }

    fn is_faint(self) -> bool {
        matches!(self, Mark::Kernel | Mark::Outside | Mark::Absent)
    }

    /// Its outline around the origin. Shapes differ as well as colours, so that it prints in grey.
    fn outline(self) -> String {
        const CIRCLE: &str = r#"circle r="14""#;
        const BOX: &str = r#"rect x="-14" y="-12" width="28" height="24""#;
        const DIAMOND: &str = r#"path d="M-19 0L0-16 19 0 0 16Z""#;
        let (shape, stroke, fill, is_dotted) = match self {
            Mark::Centre | Mark::Nonzero => (CIRCLE, "#b42318", "#fdeceb", false),
            Mark::Arbitrary => (CIRCLE, "#b42318", "white", true),
            Mark::Arm => (BOX, "#175cd3", "#eaf2fe", true),
            Mark::Leg => (BOX, "#067647", "#e8f7ef", false),
            Mark::CoreArm => (DIAMOND, "#175cd3", "#eaf2fe", true),
            Mark::CoreLeg => (DIAMOND, "#067647", "#e8f7ef", false),
            Mark::Zero => (BOX, FAINT, "white", false),
            Mark::Kernel | Mark::Outside => (r#"circle r="12""#, "none", "#f0f2f4", false),
            Mark::Absent => (r#"circle r="12""#, "#dde1e6", "white", true),
        };
        let dots = if is_dotted { r#" stroke-dasharray="2.5 2.5""# } else { "" };
        format!(r#"<{shape} stroke="{stroke}" fill="{fill}" stroke-width="1.6"{dots}/>"#)
    }
}

/// Where each root stands, with the simple ones at the bottom and the centre line at 0.
struct Layout {
    places: Vec<[f64; 2]>,
    covers: Vec<[RootId; 2]>,
    size: [f64; 2],
}

impl Layout {
    /// A line leads from a root to each term of its brackets with the lowest roots.
    fn of(roots: &RootSystem) -> Layout {
        let top = roots.class();
        let mut sources = vec![Vec::new(); roots.root_count()];
        for (a, b) in roots.non_commuting() {
            roots.bracket(a, b).iter().for_each(|(c, _)| sources[c.index()].extend([(a, b), (b, a)]));
        }
        let pairs = |c: RootId| sources[c.index()].iter().copied();
        let covers = roots
            .ids()
            .flat_map(|c| pairs(c).filter(|&(_, b)| roots.height(b) == 1).map(move |(a, _)| [a, c]));
        let mut layout = Layout {
            places: vec![[0.0; 2]; roots.root_count()],
            covers: covers.collect(),
            size: [0.0, f64::from(top - 1) * STEP[1]],
        };
        // A row is ordered by the mean place of the simple roots in each root.
        let mut means = vec![0.0; roots.root_count()];
        for root in roots.ids() {
            let moment = |part: RootId| means[part.index()] * f64::from(roots.height(part));
            let mean = pairs(root)
                .next()
                .map(|(a, b)| (moment(a) + moment(b)) / f64::from(roots.height(a) + roots.height(b)));
            means[root.index()] = mean.unwrap_or(root.index() as f64);
        }
        for height in 1..=top {
            let mut row: Vec<RootId> = roots.ids().filter(|&root| roots.height(root) == height).collect();
            row.sort_by(|a, b| means[a.index()].total_cmp(&means[b.index()]));
            let width = row.len().saturating_sub(1) as f64 * STEP[0];
            layout.size[0] = layout.size[0].max(width);
            for (i, root) in row.into_iter().enumerate() {
                layout.places[root.index()] =
                    [i as f64 * STEP[0] - width / 2.0, f64::from(top - height) * STEP[1]];
            }
        }
        layout
    }
}

pub fn write(system: &RootSystem, explanation: &Explanation, out: &mut dyn Write) -> io::Result<()> {
    let (layout, derivations) = (Layout::of(&system.whole()), &explanation.derivations);
    let absent: Vec<_> =
        system.roots.ids().filter(|&root| !system.has(root)).map(|root| (root, Mark::Absent)).collect();
    let is_used = |mark: &Mark| {
        derivations
            .iter()
            .flat_map(|derivation| &derivation.marks)
            .chain(&absent)
            .any(|(_, other)| other == mark)
    };
    let legend: Vec<Mark> = Mark::ALL.into_iter().filter(is_used).collect();
    let panel =
        [(layout.size[0] + 2.0 * STEP[0]).max(MIN_PANEL), layout.size[1] + STEP[1] + CAPTION + MARGIN];
    let columns = derivations.len().clamp(1, COLUMNS);
    let (width, per_row) =
        (columns as f64 * panel[0] + 2.0 * MARGIN, (columns as f64 * panel[0] / LEGEND_WIDTH) as usize);
    let bottom = derivations.len().div_ceil(columns) as f64 * panel[1] + MARGIN;
    let height = bottom + legend.len().div_ceil(per_row) as f64 * LEGEND_ROW + MARGIN / 2.0;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="DejaVu Sans, Verdana, sans-serif" font-size="12" text-anchor="middle" fill="{INK}">"#
    )?;
    writeln!(out, "<title>The {} of {}</title>", explanation.of, escaped(&system.title()))?;
    writeln!(out, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
    for (i, derivation) in derivations.iter().enumerate() {
        let (x, y) =
            (MARGIN + ((i % columns) as f64 + 0.5) * panel[0], MARGIN + (i / columns) as f64 * panel[1]);
        writeln!(out, r#"<g transform="translate({x} {y})">"#)?;
        caption(system, derivation, panel[0], out)?;
        writeln!(out, r#"<g transform="translate(0 {})">"#, CAPTION + STEP[1] / 2.0)?;
        poset(&layout, &[&derivation.marks[..], &absent].concat(), out)?;
        writeln!(out, "</g></g>")?;
    }
    let left = (width - legend.len().min(per_row) as f64 * LEGEND_WIDTH) / 2.0 + MARGIN;
    for (i, mark) in legend.into_iter().enumerate() {
        let (x, y) =
            (left + (i % per_row) as f64 * LEGEND_WIDTH, bottom + ((i / per_row) as f64 + 0.3) * LEGEND_ROW);
        let text =
            format!(r#"<text x="25" y="4" text-anchor="start" font-size="11">{}</text>"#, mark.meaning());
        writeln!(out, r#"<g transform="translate({x} {y})">{}{text}</g>"#, mark.outline())?;
    }
    writeln!(out, "</svg>")
}

fn caption(system: &RootSystem, derivation: &Derivation, width: f64, out: &mut dyn Write) -> io::Result<()> {
    let fitted = |line: &str| {
        let room = (width / GLYPH) as usize;
        escaped(&line.chars().take(room).chain(line.chars().nth(room).map(|_| '…')).collect::<String>())
    };
    let title = fitted(&format!("{}: {}", system.title(), derivation.title().to_lowercase()));
    writeln!(out, r#"<text y="8" font-weight="bold">{title}</text>"#)?;
    let atoms: Vec<Atom> =
        derivation.family.atoms().into_iter().take_while(|atom| !atom.is_among(";")).collect();
    let (size, family) = match atoms.first() {
        Some(Atom::Symbol('χ')) => (15, label(&atoms)),
        _ => (12, fitted(&Atom::unicode(&atoms))),
    };
    writeln!(out, r#"<text y="32" font-size="{size}">{family}</text>"#)?;
    writeln!(out, r#"<text y="54">{}</text>"#, fitted(derivation.result.as_deref().unwrap_or_default()))
}

/// χ with its scripts. Each moves up or down from where the one before it stood.
fn label(atoms: &[Atom]) -> String {
    let (mut text, mut level) = ("χ".to_owned(), 0);
    for script in atoms.iter().filter_map(Atom::as_script) {
        let before = std::mem::replace(&mut level, if script.mark == '^' { -6 } else { 4 });
        let names = escaped(&Atom::unicode(&script.body));
        text += &format!(r#"<tspan dy="{}" font-size="11">{names}</tspan>"#, level - before);
    }
    text
}

fn poset(layout: &Layout, marked: &[(RootId, Mark)], out: &mut dyn Write) -> io::Result<()> {
    let mut marks = vec![None; layout.places.len()];
    marked.iter().for_each(|&(root, mark)| marks[root.index()] = Some(mark));
    let is_faint = |root: &RootId| marks[root.index()].is_some_and(Mark::is_faint);
    for cover in &layout.covers {
        let [[x1, y1], [x2, y2]] = cover.map(|root| layout.places[root.index()]);
        let stroke = if cover.iter().any(is_faint) { "#dde1e6" } else { "#57606a" };
        writeln!(out, r#"<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}" stroke="{stroke}"/>"#)?;
    }
    for ((number, [x, y]), mark) in (1..).zip(&layout.places).zip(&marks) {
        let outline = mark.map_or(r#"<circle r="11" fill="white"/>"#.to_owned(), Mark::outline);
        let (class, fill) = (
            mark.map_or("open", Mark::meaning),
            if mark.is_some_and(Mark::is_faint) { "#7d8590" } else { INK },
        );
        writeln!(
            out,
            r#"<g transform="translate({x} {y})"><title>{number}: {class}</title>{outline}<text y="4" fill="{fill}">{number}</text></g>"#
        )?;
    }
    Ok(())
}
