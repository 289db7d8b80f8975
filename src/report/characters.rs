//! The values of characters on the classes of one finite group.

use std::io::{self, Write};

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::table::Table;
use super::{list_of, set_of};
use crate::algebra::typeset;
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

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let z = self.modulus.as_ref().map(|f| format!(", where {} = 0", typeset(f))).unwrap_or_default();
        let roots = set_of(self.roots.iter().copied());
        writeln!(out, "\nClasses of the group of order {} with the roots {roots}{z}:\n", self.order)?;
        let class = |(i, class): (usize, &Column)| {
            vec![i.to_string(), class.size.to_string(), typeset(&class.representative)]
        };
        Table::new(out, &["class", "size", "representative"]).finish((1..).zip(&self.classes).map(class))?;

        writeln!(out, "\nCharacters, with the values of their parameters:\n")?;
        let character = |(i, Character { antichain, parameters, .. }): (usize, &Character)| {
            let parameters: Vec<_> =
                parameters.iter().map(|(name, value)| format!("{name} = {value}")).collect();
            vec![typeset(&format!("χ{i}")), set_of(antichain.iter().copied()), typeset(&list_of(&parameters))]
        };
        Table::new(out, &["character", "antichain", "parameters"])
            .finish((1..).zip(&self.characters).map(character))?;

        writeln!(out, "\nValues, where ζ = exp(2πi/{}) and φ(t) = ζ^Tr(t):\n", self.p)?;
        self.write_values(out)
    }

    /// The cells are shared, since a large table has millions of them.
    fn write_values(&self, out: &mut dyn Write) -> io::Result<()> {
        let cells: Vec<String> =
            self.values.iter().map(|value| typeset(&value.written("ζ")).replace(' ', "")).collect();
        let lengths: Vec<usize> = cells.iter().map(|cell| cell.chars().count()).collect();
        let headings: Vec<String> = (1..=self.classes.len()).map(|i| i.to_string()).collect();
        let mut widths: Vec<usize> = headings.iter().map(String::len).collect();
        for character in &self.characters {
            widths
                .iter_mut()
                .zip(&character.values)
                .for_each(|(width, &value)| *width = lengths[value as usize].max(*width));
        }
        let margin = 1 + self.characters.len().to_string().len();
        let mut line = |name: &str, row: &mut dyn Iterator<Item = &String>| {
            write!(out, "  {name:margin$}")?;
            row.zip(&widths).try_for_each(|(cell, width)| write!(out, "  {cell:>width$}"))?;
            writeln!(out)
        };
        line("", &mut headings.iter())?;
        (1..).zip(&self.characters).try_for_each(|(i, character): (usize, _)| {
            line(
                &typeset(&format!("χ{i}")),
                &mut character.values.iter().map(|&value| &cells[value as usize]),
            )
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
