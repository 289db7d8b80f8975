//! The values of exact formulas, with each name counted by brute force.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use serde_json::Value;

use super::field::Fq;
use super::{texts, vectors};

/// The number of solutions of conditions `f = 0` and `f != 0`.
pub fn points(conditions: &str, variables: &[String], q: i64) -> i64 {
    let field = Fq::new(q);
    let solves = |values: &Vec<i64>| {
        let values: BTreeMap<String, i64> = variables.iter().cloned().zip(values.iter().copied()).collect();
        conditions.split(", ").all(|condition| field.satisfies(condition, &values))
    };
    vectors(variables.len(), q).filter(solves).count() as i64
}

/// `None` for a name that stands for something unresolved.
fn named(name: &Value, q: i64) -> Option<i64> {
    let p = BigInt::from(Fq::new(q).p);
    let residues = |field| texts(&name[field]).map(|c| (c.parse::<BigInt>().unwrap() % &p + &p) % &p);
    let [x, y] = ["x", "y"].map(str::to_owned);
    Some(match name["kind"].as_str().unwrap() {
        "character" => {
            texts(&name["values"]).nth((q % name["modulus"].as_i64().unwrap()) as usize)?.parse().unwrap()
        }
        "roots" => {
            let terms = Vec::from_iter(residues("polynomial").enumerate().map(|(k, c)| format!("{c}*x^{k}")));
            points(&format!("{} = 0", terms.join(" + ")), &[x], q)
        }
        "elliptic" => {
            let [a1, a2, a3, a4, a6] = &Vec::from_iter(residues("weierstrass"))[..] else { panic!("{name}") };
            q - points(&format!("y^2 + {a1}*x*y + {a3}*y - x^3 - {a2}*x^2 - {a4}*x - {a6} = 0"), &[x, y], q)
        }
        "variety" => points(
            name["conditions"].as_str().unwrap(),
            &Vec::from_iter(texts(&name["variables"]).map(String::from)),
            q,
        ),
        _ => return None,
    })
}

pub fn polynomial_at(polynomial: &Value, q: i64) -> BigRational {
    let v = BigRational::from(BigInt::from(q - 1));
    texts(polynomial)
        .rev()
        .fold(BigRational::default(), |value, c| value * &v + c.parse::<BigRational>().unwrap())
}

/// That of a `formula` with some `names`, at a prime or its square. `None` if a part of it is unresolved.
pub fn formula_at(formula: &Value, names: &Value, q: i64) -> Option<BigInt> {
    let mut sum = polynomial_at(&formula["polynomial"], q);
    for term in formula["terms"].as_array().unwrap() {
        let value =
            |label| named(names.as_array().unwrap().iter().find(|name| name["name"] == label).unwrap(), q);
        let product: i64 = texts(&term["factors"]).map(value).product::<Option<_>>()?;
        sum += polynomial_at(&term["coefficient"], q) * BigInt::from(product);
    }
    assert!(sum.is_integer(), "{formula} at q = {q}");
    Some(sum.to_integer())
}

/// The kinds of the names in a formula, each once and in order.
pub fn kinds(formula: &Value, names: &Value) -> Vec<String> {
    let labels =
        Vec::from_iter(formula["terms"].as_array().unwrap().iter().flat_map(|term| texts(&term["factors"])));
    let used =
        names.as_array().unwrap().iter().filter(|name| labels.contains(&name["name"].as_str().unwrap()));
    let mut kinds = Vec::from_iter(used.map(|name| name["kind"].as_str().unwrap().to_owned()));
    kinds.dedup();
    kinds
}
