use super::{Formula, formula};

fn term(coefficient: i64, powers: &[(usize, i64)]) -> Formula {
    Formula::term(&coefficient.into(), powers.iter().map(|&(index, k)| (Formula::indexed('a', index), k)))
}

#[test]
fn the_tree_decides_brackets_and_signs() {
    let sum = || Formula::sum([term(-1, &[(1, 1)]), term(2, &[(12, 3)])]);
    let quotient = term(-1, &[(1, 1)]).over(term(1, &[(2, 1), (3, 1)]));
    for (own, ascii, unicode) in [
        (Formula::sum([]), "0", "0"),
        (Formula::sum([term(1, &[]), sum()]), "1 - a1 + 2*a12^3", "1 - a₁ + 2a₁₂³"),
        (sum().times('t'.into()).differs_from_zero(), "(-a1 + 2*a12^3)*t != 0", "(-a₁ + 2a₁₂³)t ≠ 0"),
        (Formula::sum(['t'.into(), quotient]), "t - a1/(a2*a3)", "t - a₁/(a₂a₃)"),
        (formula!("{} mod t^2", term(1, &[(4, 1), (5, 0)])), "a4 mod t^2", "a₄ mod t²"),
    ] {
        assert_eq!((&own.ascii()[..], &own.unicode()[..]), (ascii, unicode));
        assert_eq!(Formula::read(ascii).atoms(), own.atoms());
    }
}

#[test]
fn a_stored_family_is_written_back_as_it_was() {
    for stored in
        ["x1(a1)*x7((a1 - b10)/a3^12)", "basis (r1; r2)", "a1*t^2 + t = b4 for no t", "x01", "^_{", ""]
    {
        assert_eq!(Formula::read(stored).ascii(), stored);
    }
}
