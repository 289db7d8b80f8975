//! Rules that can never fire, because an earlier one applies whenever they do.

use crate::rules::{Rule, Slot, Term};

/// Which variable of the earlier rule is which variable of the later one.
type Pairing = Vec<(Slot, Slot)>;

/// Whether `earlier`, a rule of the same theory, asks for no more than `later` does: the same first patterns and binders up
/// to renaming, and only guards that `later` has too.
pub fn shadows(earlier: &Rule, later: &Rule) -> bool {
    let (a, b) = (&earlier.clauses, &later.clauses);
    // A core that comes back unresolved goes on to the later rules.
    if earlier.hands_over
        || earlier.subtracts() && !later.subtracts()
        || earlier.branches_on_q() && !later.branches_on_q()
        || a.on.len() > b.on.len()
        || a.binders.len() > b.binders.len()
    {
        return false;
    }
    // Pattern variables take the first slots, in order of appearance.
    let in_pattern = |slot: &Slot| a.on.iter().any(|on| on.pattern.mentions(*slot));
    let mut pairing: Pairing = (0..a.names.len()).map(Slot).filter(in_pattern).map(|s| (s, s)).collect();
    a.on.iter().zip(&b.on).all(|(x, y)| x.vanishes == y.vanishes && x.pattern == y.pattern)
        && a.binders.iter().zip(&b.binders).all(|(x, y)| {
            pairing.push((x.0, y.0));
            same(&x.1, &y.1, &mut pairing)
        })
        && a.guards.iter().all(|x| b.guards.iter().any(|y| same(x, y, &mut pairing)))
}

fn same(x: &Term, y: &Term, pairing: &mut Pairing) -> bool {
    let same_parts = |pairing: &mut Pairing| {
        x.parts().len() == y.parts().len()
            && x.parts().iter().zip(y.parts()).all(|(x, y)| same(x, y, pairing))
    };
    match (x, y) {
        (Term::Number(m), Term::Number(n)) => m == n,
        (Term::Local(a), Term::Local(b)) => pairing.contains(&(*a, *b)),
        (Term::Root(u), Term::Root(v)) => {
            let in_v = |&(a, k): &(Slot, i64)| v.0.iter().any(|&(b, l)| k == l && pairing.contains(&(a, b)));
            u.0.len() == v.0.len() && u.0.iter().all(in_v)
        }
        (Term::Apply(f, _), Term::Apply(g, _)) => f == g && same_parts(pairing),
        (Term::Exists(a, _), Term::Exists(b, _)) | (Term::Subset(a, _), Term::Subset(b, _)) => {
            pairing.push((*a, *b));
            let same = same_parts(pairing);
            pairing.pop();
            same
        }
        _ => false,
    }
}
