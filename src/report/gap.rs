//! U(q) as a polycyclic presentation for GAP.

use std::io::Write;

use crate::algebra::Field;
use crate::error::Error;
use crate::groups::RootSystem;

/// The largest field that GAP holds without looking up a Conway polynomial.
const MAX_ORDER: u32 = 1 << 16;

/// Each root subgroup has one generator for each member of a basis of F_q over F_p.
const CONSTRUCTION: &str = "  basis := CanonicalBasis(GF(q));
  e := Length(basis);
  p := Characteristic(GF(q));
  free := FreeGroup(IsSyllableWordsFamily, n * e);
  x := function(root, t)
    local c;
    c := List(Coefficients(basis, t), IntFFE);
    return Product([1 .. e], k -> free.((root - 1) * e + k) ^ c[k]);
  end;
  collector := SingleCollector(free, ListWithIdenticalEntries(n * e, p));
  for relation in relations do
    for i in [1 .. e] do
      for j in [1 .. e] do
        SetCommutator(collector, (relation[1] - 1) * e + i, (relation[2] - 1) * e + j,
          Product(relation[3], f -> x(f[1], f[2] * basis[i] ^ f[3] * basis[j] ^ f[4])));
      od;
    od;
  od;
  return GroupByRws(collector);
end, []);;
";

pub fn write(system: &RootSystem, field: &Field, out: &mut dyn Write) -> Result<(), Error> {
    let Some((q, _)) = &field.q else {
        return Err(Error::input("the format gap writes one group U(q), so it needs --q"));
    };
    if *q > MAX_ORDER.into() {
        return Err(Error::input(format!("the format gap is limited to q ≤ {MAX_ORDER}")));
    }
    // A file's name could hold a line break, which would end the comment.
    writeln!(out, "# U({q}) in type {}, as a pc group named U.", system.name().escape_debug())?;
    writeln!(out, "# A relation [a, b, factors] says that Comm(x_a(s), x_b(r)) is the product of")?;
    writeln!(out, "# x_k(c * s^i * r^j) over its factors [k, c, i, j].")?;
    writeln!(out, "U := CallFuncList(function()")?;
    writeln!(out, "  local q, n, relations, basis, e, p, free, x, collector, relation, i, j;")?;
    writeln!(out, "  q := {q};\n  n := {};\n  relations := [", system.root_count())?;
    for (b, a) in system.non_commuting() {
        let factors = system.commutator(a, b).into_iter().map(|factor| {
            let [i, j] = factor.exponents;
            format!("[{}, {}, {i}, {j}]", factor.root.number(), factor.coefficient)
        });
        writeln!(out, "    [{}, {}, [{}]],", a.number(), b.number(), factors.collect::<Vec<_>>().join(", "))?;
    }
    Ok(write!(out, "  ];\n{CONSTRUCTION}")?)
}
