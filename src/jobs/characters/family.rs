//! A family of characters, written out.

use serde::Serialize;
use serde::ser::{SerializeStruct, Serializer};

use crate::algebra::Degree;
use crate::algebra::{Count, Poly, Ratio, Residues, VarId, quotient, typeset};
use crate::theories::core::{Construction, Curve, Family, Label, Members};
use crate::theories::orbit::Validity;

use crate::groups::RootId;
use crate::report::{self, Column, Content, CoreSets, Listed, Report, set_of};

/// Characters `Ind λ` of one core, where λ runs over linear characters of a subgroup.
///
/// For an abelian core they are `Ind^A Inf_K λ`, where λ has a parameter in F_q^× for each root of
/// Z and one in F_q for each other root of S. A nonabelian core has further arms I and legs J.
///
/// It serialises with the sets `antichain`, `S`, `Z`, `A`, `L`, `K`, `I` and `J`, and with the
/// `generators` of the subgroup.
#[derive(Clone, Debug)]
pub struct CharacterFamily {
    sets: CoreSets,
    count: Count,
    degree: Degree,
    validity: Validity,
    written: Written,
}

#[derive(Clone, Debug, Default)]
struct Written {
    /// The names of the parameters, each with the number of its root.
    parameters: Vec<(char, usize)>,
    conditions: Vec<String>,
    arms: Vec<usize>,
    legs: Vec<usize>,
    generators: Vec<Generator>,
    /// The coadjoint orbit, for characters that are not constructed.
    functional: Option<String>,
    /// Where the family has been derived for one prime.
    characteristic: Option<i64>,
}

/// λ(`element`) = φ(`value`), for the t that `range` allows.
#[derive(Clone, Debug, Serialize)]
struct Generator {
    root: usize,
    element: String,
    value: Option<String>,
    range: String,
    /// Its parameter c takes one value from each coset of this.
    modulo: Option<String>,
}

impl CharacterFamily {
    pub(crate) fn new(
        sets: CoreSets,
        Family { members, count, degree, validity, .. }: Family,
    ) -> CharacterFamily {
        let written = match &members {
            Members::Induced(construction) => Writer(construction).family(),
            Members::Orbits(representative) => {
                let (functional, conditions) = representative.written('f');
                Written { functional: Some(functional), conditions, ..Written::default() }
            }
        };
        CharacterFamily { sets, count, degree, validity, written }
    }

    /// The numbers of the maximal roots outside the kernel.
    pub fn antichain(&self) -> Vec<usize> {
        self.sets.antichain.iter().map(|&number| number.into()).collect()
    }

    /// The number of characters.
    pub fn count(&self) -> &Count {
        &self.count
    }

    /// The d for which the degree is q^d p^e.
    pub fn q_exponent(&self) -> usize {
        self.degree.q
    }

    /// The e for which the degree is q^d p^e.
    pub fn p_exponent(&self) -> i32 {
        self.degree.p
    }

    /// Whether the family belongs to the list for this characteristic, if the run covers it.
    /// A few cores are listed once for most primes and again for each that had to be rerun.
    pub fn holds_for(&self, p: u64) -> bool {
        self.validity.holds_for(p)
    }

    /// The modulus and the residues of q for which the family belongs to the list, unless it does for all q.
    pub fn residues(&self) -> Option<(u64, &[u64])> {
        self.validity.case().map(|case| (case.modulus, &case.residues[..]))
    }

    /// Whether K has just the roots that are in none of A, I, J and the label.
    pub(crate) fn is_kernel_implied(&self) -> bool {
        let Written { parameters, arms, legs, .. } = &self.written;
        let labelled = parameters.iter().filter(|(letter, _)| *letter != 'r').map(|(_, root)| root);
        let shown: Vec<&usize> = labelled.chain(arms).chain(legs).collect();
        self.sets.s.iter().all(|&root| shown.contains(&&root.into()))
    }

    /// `chi^{a5,a10}_{b2}`
    fn label(&self) -> String {
        let mut label = "chi".to_owned();
        for (mark, is_upper) in [('^', true), ('_', false)] {
            let names = self.written.parameters.iter().filter(|(letter, _)| (*letter == 'a') == is_upper);
            let names: Vec<String> = names.map(|(letter, root)| format!("{letter}{root}")).collect();
            if !names.is_empty() {
                label += &format!("{mark}{{{}}}", names.join(","));
            }
        }
        label
    }

    /// The conditions, and each generator that is not a root subgroup with its own parameter.
    fn remarks(&self) -> String {
        let Written { conditions, generators, functional, legs, .. } = &self.written;
        let mut remarks: Vec<String> = functional.iter().map(|f| format!("from the orbit of {f}")).collect();
        remarks.extend(conditions.iter().cloned());
        for Generator { root, element, value, range, modulo } in generators {
            let usual = if legs.contains(root) {
                vec!["0".to_owned()]
            } else {
                vec![format!("a{root}*t"), format!("b{root}*t")]
            };
            if *element != format!("x{root}(t)") || value.as_ref().is_none_or(|value| !usual.contains(value))
            {
                let image = match value.as_deref() {
                    Some("0") => "1".to_owned(),
                    Some(value) => format!("φ({value})"),
                    None => "any extension".to_owned(),
                };
                let range = if range == "F_q" { String::new() } else { format!(" where {range}") };
                let modulo = modulo
                    .as_ref()
                    .map(|subgroup| format!(", with c{root} mod {subgroup}"))
                    .unwrap_or_default();
                remarks.push(format!("{element} ↦ {image}{range}{modulo}"));
            }
        }
        typeset(&remarks.join("; ")) + &report::only_for(&self.validity)
    }
}

struct Writer<'a>(&'a Construction);

impl Writer<'_> {
    /// A root of a form has no root of the system to be named for.
    fn parameter(&self, &(a, root): &(VarId, Option<RootId>)) -> (char, usize) {
        let is_modulo =
            |curve: &Curve| Some(curve.root) == root && matches!(curve.label, Label::Modulo { .. });
        match root {
            None => ('r', a.index() + 1),
            Some(root) if self.0.curves.iter().any(is_modulo) => ('c', root.number()),
            Some(root) => (if self.0.units.variables.contains(a) { 'a' } else { 'b' }, root.number()),
        }
    }

    fn poly(&self, f: &Poly) -> String {
        f.written(&|a| match self
            .0
            .parameters
            .iter()
            .find(|known| known.0 == a)
            .map(|known| self.parameter(known))
        {
            Some((letter, root)) => format!("{letter}{root}"),
            None => "t".to_owned(),
        })
    }

    fn ratio(&self, f: &Ratio) -> String {
        let top = self.poly(&f.numerator);
        f.denominator().map_or(top.clone(), |below| quotient(&top, &self.poly(below)))
    }

    fn generator(&self, Curve { root, word, value, label }: &Curve) -> Generator {
        let letters = word.iter().map(|(root, f)| format!("x{}({})", root.number(), self.ratio(f)));
        let root = root.number();
        let own = match label {
            Label::None | Label::Modulo { .. } => None,
            Label::Nonzero => Some(format!("a{root}*t")),
            Label::Free => Some(format!("b{root}*t")),
            Label::Radical { .. } | Label::Coset { twist: 1, .. } => Some(format!("c{root}*t")),
            Label::Coset { twist, .. } => Some(format!("c{root}*t^{twist}")),
        };
        let value = value.as_ref().map(|value| {
            let parts = own.into_iter().chain((!value.is_zero()).then(|| self.ratio(value)));
            parts.reduce(|sum, part| format!("{sum} + {part}").replace("+ -", "- ")).unwrap_or("0".to_owned())
        });
        let (range, modulo) = match label {
            Label::Radical { form } => {
                (format!("{} = 0", self.ratio(form)), Some("the annihilator of those t".to_owned()))
            }
            Label::Coset { form, .. } | Label::Modulo { form } => ("F_q".to_owned(), Some(self.ratio(form))),
            _ => ("F_q".to_owned(), None),
        };
        Generator { root, element: letters.collect::<Vec<_>>().join("*"), value, range, modulo }
    }

    fn family(&self) -> Written {
        let Construction { ring, parameters, units, zero, clauses, curves, arms, legs, half_rank } = self.0;
        let mut parameters: Vec<_> = parameters.iter().map(|known| self.parameter(known)).collect();
        let mut conditions: Vec<String> =
            units.polys.iter().map(|f| format!("{} != 0", self.poly(f))).collect();
        conditions.extend((*half_rank > 0).then(|| {
            format!("λ has degree {}", report::order(Degree { q: 0, p: *half_rank }, ring.characteristic()))
        }));
        conditions.extend(zero.iter().map(|f| format!("{} = 0", self.poly(f))));
        conditions.extend(clauses.iter().flat_map(|clause| clause.written(*ring, &|f| self.ratio(f))));
        for Curve { root, label, .. } in curves {
            let root = root.number();
            match label {
                Label::None | Label::Modulo { .. } => {}
                Label::Nonzero => parameters.push(('a', root)),
                Label::Free => parameters.push(('b', root)),
                Label::Radical { .. } | Label::Coset { .. } => parameters.push(('c', root)),
            }
        }
        parameters.sort_unstable();
        let [arms, legs] = [arms, legs].map(|set| set.iter().map(|root| root.number()).collect());
        let generators = curves.iter().map(|curve| self.generator(curve)).collect();
        Written {
            parameters,
            conditions,
            arms,
            legs,
            generators,
            functional: None,
            characteristic: ring.characteristic(),
        }
    }
}

impl Serialize for CharacterFamily {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Written { conditions, arms, legs, generators, functional, .. } = &self.written;
        let mut fields = serializer.serialize_struct("CharacterFamily", 17)?;
        self.sets.serialize_into(&mut fields)?;
        fields.serialize_field("I", arms)?;
        fields.serialize_field("J", legs)?;
        fields.serialize_field("label", &self.label())?;
        fields.serialize_field("conditions", conditions)?;
        fields.serialize_field("count", &self.count)?;
        fields.serialize_field("degree", &self.degree.q)?;
        fields.serialize_field("degree_p", &self.degree.p)?;
        fields.serialize_field("generators", generators)?;
        fields.serialize_field("functional", functional)?;
        fields.serialize_field("except_primes", &self.validity.except())?;
        fields.serialize_field("only_prime", &self.validity.only())?;
        fields.serialize_field("case", &self.validity.case())?;
        fields.end()
    }
}

impl Listed for CharacterFamily {
    fn columns() -> Vec<Column> {
        let mut columns =
            Column::formulas(&["antichain", "character", "number", "degree", "A", "L", "I", "J", "K"]);
        columns.push(Column::new("where", Content::Remark));
        columns
    }

    fn legend(_: &Report) -> &'static str {
        "\
Families $χ = Ind^(A∪I) Inf_(K∪J) λ$, with each $a$ in $F_q^×$ and each $b$ in $F_q$. $λ$ takes $xᵢ(t)$ to $φ(aᵢt)$ or $φ(bᵢt)$,
unless the last column has an element that starts with $xᵢ$ in its place. \"$c mod f$\" takes one $c$ from each coset
of the values of $f$, and \"$f = 0 for N t$\" says that $f$ has $N$ roots $t$ in $F_q$."
    }

    fn restrict(&mut self, residues: Residues) {
        self.validity = Validity::When(residues);
    }

    fn cells(&self) -> Vec<String> {
        let CoreSets { antichain, arms, legs, kernel, .. } = &self.sets;
        let [antichain, arms, legs, kernel] =
            [antichain, arms, legs, kernel].map(|set| set_of(set.iter().copied()));
        let further = [&self.written.arms, &self.written.legs];
        let [i, j] =
            further.map(|set| if set.is_empty() { String::new() } else { set_of(set.iter().copied()) });
        let label = self.label().replace("chi", "χ").split('^').map(typeset).collect::<Vec<_>>().join("^");
        let degree = report::order(self.degree, self.written.characteristic);
        vec![antichain, label, self.count.factored(), degree, arms, legs, i, j, kernel, self.remarks()]
    }
}
