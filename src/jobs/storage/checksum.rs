//! JSON objects that carry their format and their own checksum.

use std::fmt::Display;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

use crate::error::Error;
use crate::syntax::decode;

/// The latest. A format covers the fields of a record, and also how work units are numbered and dealt to shards.
const FORMAT: u64 = 2;
const CHECKSUM: &str = "sha256";

pub fn hash(value: &impl Serialize) -> String {
    let text = serde_json::to_vec(value).expect("every key is a string or a number");
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// One object with the fields of several. They are sorted, so its checksum survives a change of layout.
pub fn seal<const N: usize>(objects: [Value; N]) -> String {
    let fields = |object| if let Value::Object(fields) = object { fields } else { Map::new() };
    let mut all: Map<String, Value> = objects.into_iter().flat_map(fields).collect();
    all.insert(CHECKSUM.to_owned(), hash(&all).into());
    Value::Object(all).to_string()
}

pub fn read<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    let name = path.display();
    let damaged = |cause: &dyn Display| Error::input(format!("{name} is cut short or damaged: {cause}"));
    let bytes = std::fs::read(path).map_err(|cause| Error::input(format!("cannot read {name}: {cause}")))?;
    // A shard is saved by the user's shell, and PowerShell's `>` writes UTF-16.
    let mut fields: Map<String, Value> = serde_json::from_str(decode(&bytes).trim_start_matches('\u{FEFF}'))
        .map_err(|cause| damaged(&cause))?;
    match fields.get("format") {
        None => {
            return Err(Error::input(format!(
                "{name} is no shard and no checkpoint\n  = help: `--shard I/N` and `--checkpoint DIR` write those"
            )));
        }
        Some(format) if !format.as_u64().is_some_and(|format| (1..=FORMAT).contains(&format)) => {
            return Err(Error::input(format!(
                "{name} has format {format}, and this version of Quattern reads formats 1 to {FORMAT}"
            )));
        }
        Some(_) => {}
    }
    if fields.remove(CHECKSUM) != Some(hash(&fields).into()) {
        return Err(damaged(&"its checksum is wrong"));
    }
    serde_json::from_value(fields.into()).map_err(|cause| damaged(&cause))
}
