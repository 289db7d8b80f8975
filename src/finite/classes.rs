//! Conjugacy classes, lifted through one central root subgroup at a time.

use super::{Element, Group};

pub struct Class {
    pub representative: Element,
    pub size: u64,
}

/// A generator c of a centraliser, and `[g, c]`.
type Generator = (Element, Element);

/// The classes, that of 1 first. `None` if there are more than `limit`.
pub fn classes(group: &Group, limit: usize) -> Option<Vec<Class>> {
    let whole = group.chief_generators().map(|c| (c, group.identity())).collect();
    let mut classes = Vec::new();
    lift(group, Class { representative: group.identity(), size: 1 }, whole, 0, &mut |class| {
        classes.push(class);
        classes.len() <= limit
    })
    .then_some(classes)
}

/// Visits the classes above one of the quotient by the roots from `place` on, while `visit` agrees.
fn lift(
    group: &Group,
    class: Class,
    centraliser: Vec<Generator>,
    place: usize,
    visit: &mut impl FnMut(Class) -> bool,
) -> bool {
    if place == group.roots.len() {
        return visit(class);
    }
    // c ↦ [g, c] is a homomorphism to the next root subgroup. Its kernel is the next centraliser,
    // and the cosets of its image give the classes.
    let (field, g) = (&group.field, &class.representative);
    let mut pivots: Vec<Option<(Element, u16)>> = vec![None; field.degree];
    let mut kernel = Vec::with_capacity(centraliser.len());
    for (mut c, mut commutator) in centraliser.into_iter().rev() {
        loop {
            let Some((k, digit)) = field.lowest_digit(commutator[place]) else {
                break kernel.push((c, commutator));
            };
            let Some((pivot, unit)) = &pivots[k] else { break pivots[k] = Some((c, digit)) };
            c = group.mul(&c, &group.pow(pivot, field.div(field.neg(digit), *unit).unwrap_or(0)));
            commutator = group.commutator(g, &c);
        }
    }
    kernel.reverse();
    let moved: Vec<u16> =
        field.basis().zip(&pivots).filter_map(|(unit, pivot)| pivot.as_ref().map(|_| unit)).collect();
    let size = class.size * u64::from(field.p).pow(moved.len() as u32);
    (0..field.order()).filter(|t| moved.iter().all(|unit| t / unit % field.p == 0)).all(|t| {
        let (mut representative, mut centraliser) = (g.clone(), kernel.clone());
        if t != 0 {
            representative[place] = t;
            centraliser
                .iter_mut()
                .for_each(|(c, commutator)| *commutator = group.commutator(&representative, c));
        }
        lift(group, Class { representative, size }, centraliser, place + 1, visit)
    })
}
