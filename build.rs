//! Runs pest on the embedded files, so that a job need not do so each time that it starts.
//!
//! The result is a table from each text to its tokens. `src/syntax/parser.rs` looks a text up there, and
//! parses any other at run time. A file that does not parse is left out, and so gets its diagnostics then.
//!
//! It also lists the texts of `rules/` and `roots/` for `src/syntax/shipped.rs`.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use grammar::{Grammar, Rule, Token, tokens};
use pest::Parser;

#[path = "src/syntax/grammar.rs"]
mod grammar;

fn main() -> io::Result<()> {
    for watched in ["grammar", "rules", "roots"] {
        println!("cargo::rerun-if-changed={watched}");
    }
    let standard = files("rules", "rules")?;
    let mut table = String::new();
    for path in &standard {
        table += &entry(Path::new(path), Rule::rules_file, Rule::item)?;
    }
    table += &entry(Path::new("roots/dynkin.roots"), Rule::roots_file, Rule::statement)?;

    let mut shipped = String::new();
    for path in [standard, files("rules/examples", "rules")?, files("roots", "roots")?].concat() {
        writeln!(shipped, "({path:?}, {:?}),", fs::read_to_string(&path)?).map_err(io::Error::other)?;
    }
    let folder = env::var_os("OUT_DIR").map(PathBuf::from).ok_or(io::ErrorKind::NotFound)?;
    fs::write(folder.join("embedded.rs"), format!("&[{table}]"))?;
    fs::write(folder.join("shipped.rs"), format!("&[{shipped}]"))
}

/// The sorted paths of the files in a folder that have some ending.
fn files(folder: &str, ending: &str) -> io::Result<Vec<String>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let name = PathBuf::from(entry?.file_name());
        if name.extension().is_some_and(|own| own == ending) {
            paths.push(format!("{folder}/{}", name.display()));
        }
    }
    paths.sort();
    Ok(paths)
}

/// One file as the Rust expression of an `Embedded`, or nothing if it does not parse.
fn entry(path: &Path, file: Rule, piece: Rule) -> io::Result<String> {
    let text = fs::read_to_string(path)?;
    let Some(pieces) = parsed(&text, file, piece) else { return Ok(String::new()) };
    let mut entry = format!("Embedded {{ file: Rule::{file:?}, text: {text:?}, tokens: &[\n");
    for Token { kind, start, end, descendants } in pieces {
        let fields = format!("kind: Rule::{kind:?}, start: {start}, end: {end}, descendants: {descendants}");
        writeln!(entry, "Token {{ {fields} }},").map_err(io::Error::other)?;
    }
    Ok(entry + "] },\n")
}

/// The tokens of each piece of a file, one piece after another.
fn parsed(text: &str, file: Rule, piece: Rule) -> Option<Vec<Token>> {
    let mut all = Vec::new();
    for cut in Grammar::parse(file, text).ok()?.next()?.into_inner() {
        if cut.as_rule() != Rule::EOI {
            all.extend(tokens(Grammar::parse(piece, cut.as_str()).ok()?, cut.as_span().start()));
        }
    }
    Some(all)
}
