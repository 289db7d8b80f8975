//! The values of characters on the classes of one finite group.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::page::{self, Matrix, Page};
use super::{Phrase, list_of, set_of};
use crate::algebra::typeset;
use crate::error::Error;
use crate::finite::{Class, Cyclotomic, Group};

#[derive(Debug)]
pub struct Character {
    pub antichain: Box<[u16]>,
    /// Each name with its value.
    pub parameters: Vec<(String, String)>,
    /// Places in the table's list of values.
    pub values: Vec<u32>,
}

#[derive(Debug, serde::Serialize)]
struct Column {
    representative: String,
    size: u64,
}

#[derive(Debug)]
pub struct CharacterTable {
    p: u16,
    /// The minimal polynomial of z.
    modulus: Option<String>,
    roots: Vec<usize>,
    order: u64,
    classes: Vec<Column>,
    pub characters: Vec<Character>,
    values: Vec<Cyclotomic>,
}

impl CharacterTable {
    pub fn new(
        group: &Group,
        classes: &[Class],
        characters: Vec<Character>,
        values: Vec<Cyclotomic>,
    ) -> CharacterTable {
        let column =
            |class: &Class| Column { representative: group.written(&class.representative), size: class.size };
        CharacterTable {
            p: group.field.p,
            modulus: group.field.modulus(),
            roots: group.roots.iter().map(|root| root.number()).collect(),
            order: group.order(),
            classes: classes.iter().map(column).collect(),
            characters,
            values,
        }
    }

    pub(super) fn write(&self, page: &mut dyn Page) -> Result<(), Error> {
        let z = self.modulus.as_ref().map(|f| format!(", where ${} = 0$", typeset(f))).unwrap_or_default();
        let (order, roots) = (self.order, set_of(self.roots.iter().copied()));
        page.paragraph(&[Phrase::new(format!(
            "Classes of the group of order {order} with the roots ${roots}${z}:"
        ))])?;
        let class = |(i, class): (usize, &Column)| {
            vec![i.to_string(), class.size.to_string(), typeset(&class.representative)]
        };
        let columns = page::Column::formulas(&["class", "size", "representative"]);
        page.table(&columns, &mut (1..).zip(&self.classes).map(class))?;

        page.paragraph(&[Phrase::new("Characters, with the values of their parameters:")])?;
        let named = || (1..).map(|i: usize| typeset(&format!("χ{i}"))).zip(&self.characters);
        let character = |(name, Character { antichain, parameters, .. }): (String, &Character)| {
            let parameters: Vec<_> =
                parameters.iter().map(|(name, value)| format!("{name} = {value}")).collect();
            vec![name, set_of(antichain.iter().copied()), typeset(&list_of(&parameters))]
        };
        let columns = page::Column::formulas(&["character", "antichain", "parameters"]);
        page.table(&columns, &mut named().map(character))?;

        let p = self.p;
        page.paragraph(&[Phrase::new(format!("Values, where $ζ = exp(2πi/{p})$ and $φ(t) = ζ^Tr(t)$:"))])?;
        page.matrix(&Matrix {
            cells: self.values.iter().map(|value| typeset(&value.written("ζ")).replace(' ', "")).collect(),
            rows: named().map(|(name, character)| (name, &character.values[..])).collect(),
            columns: self.classes.len(),
        })
    }
}

/// A character, with its values spelled as GAP reads them.
struct Row<'a>(&'a Character, &'a [String]);

impl Serialize for Row<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Row(Character { antichain, parameters, values }, spelled) = self;
        let mut fields = serializer.serialize_struct("Character", 3)?;
        fields.serialize_field("antichain", antichain)?;
        fields.serialize_field("parameters", parameters)?;
        fields.serialize_field(
            "values",
            &values.iter().map(|&value| &spelled[value as usize]).collect::<Vec<_>>(),
        )?;
        fields.end()
    }
}

impl Serialize for CharacterTable {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let spelled: Vec<String> =
            self.values.iter().map(|value| value.written(&format!("E({})", self.p))).collect();
        let mut fields = serializer.serialize_struct("CharacterTable", 5)?;
        fields.serialize_field("roots", &self.roots)?;
        fields.serialize_field("order", &self.order)?;
        fields.serialize_field("modulus", &self.modulus)?;
        fields.serialize_field("classes", &self.classes)?;
        fields.serialize_field(
            "characters",
            &self.characters.iter().map(|row| Row(row, &spelled)).collect::<Vec<_>>(),
        )?;
        fields.end()
    }
}
