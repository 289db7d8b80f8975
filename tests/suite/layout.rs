//! Each top folder of `src/` uses only those before it, and no files import each other in a circle.
//!
//! A path counts as an import of the file that defines what it names, after following any re-exports.
//! Test code is left out.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

const FOLDERS: [&str; 13] = [
    "error",
    "algebra",
    "syntax",
    "groups",
    "rules",
    "search",
    "finite",
    "theories",
    "kl",
    "report",
    "jobs",
    "workbench",
    "command",
];

/// Names between `::`. As the name of a module it starts below the crate, so that of `lib.rs` is empty.
type Path = Vec<String>;

/// What one file says.
#[derive(Default)]
struct File {
    submodules: Vec<String>,
    /// By the name that a `use` gives to it.
    imports: BTreeMap<String, Path>,
    /// The names after `struct`, `fn` and the like.
    definitions: BTreeSet<String>,
    /// Every path, whether in a `use` or not.
    paths: Vec<Path>,
}

/// The tokens as words. A bracket is a word too, and so is `::`. Comments are gone, and a literal is one word.
fn words(tokens: TokenStream, all: &mut Vec<String>) {
    for token in tokens {
        match token {
            TokenTree::Group(group) => {
                let [open, close] =
                    if group.delimiter() == Delimiter::Brace { ["{", "}"] } else { ["(", ")"] };
                all.push(open.to_owned());
                words(group.stream(), all);
                all.push(close.to_owned());
            }
            TokenTree::Punct(sign) if sign.as_char() == ':' && all.last().is_some_and(|last| last == ":") => {
                all.pop();
                all.push("::".to_owned());
            }
            other => all.push(other.to_string()),
        }
    }
}

/// What follows the item with which some words begin.
fn after_item<'a>(words: &'a [&'a str]) -> &'a [&'a str] {
    let mut depth = 0;
    for (i, &word) in words.iter().enumerate() {
        depth += i32::from(matches!(word, "{" | "(")) - i32::from(matches!(word, "}" | ")"));
        if depth <= 0 && matches!(word, ";" | "}") {
            return &words[i + 1..];
        }
    }
    &[]
}

impl File {
    fn parse(text: &str) -> File {
        let (mut file, mut all) = (File::default(), Vec::new());
        words(text.parse().unwrap(), &mut all);
        let all: Vec<&str> = all.iter().map(String::as_str).collect();
        let mut rest = &all[..];
        loop {
            rest = match rest {
                [] => return file,
                ["#", "(", "cfg", "(", "test", ")", ")", item @ ..] => after_item(item),
                ["mod", name, ";", later @ ..] => {
                    file.submodules.push(name.to_string());
                    later
                }
                ["struct" | "enum" | "trait" | "type" | "fn" | "const" | "static", name, ..] => {
                    file.definitions.insert(name.to_string());
                    &rest[1..]
                }
                ["use", "<", later @ ..] => later,
                ["use", tree @ ..] => file.read_use(Path::new(), tree),
                [first, "::", ..] if first.starts_with(char::is_alphabetic) => file.read_path(rest),
                [_, later @ ..] => later,
            };
        }
    }

    /// Like the next, this returns the words that it has not read.
    fn read_path<'a>(&mut self, mut words: &'a [&'a str]) -> &'a [&'a str] {
        let mut path = vec![words[0].to_owned()];
        while let [_, "::", name, ..] = words {
            path.push(name.to_string());
            words = &words[2..];
        }
        self.paths.push(path);
        &words[1..]
    }

    fn read_use<'a>(&mut self, mut path: Path, words: &'a [&'a str]) -> &'a [&'a str] {
        let (name, alias, later) = match words {
            [name, "::", later @ ..] => return self.read_use([path, vec![name.to_string()]].concat(), later),
            ["{", list @ ..] => {
                let mut list = list;
                loop {
                    list = match list {
                        ["}", later @ ..] => return later,
                        [",", later @ ..] => later,
                        _ => self.read_use(path.clone(), list),
                    };
                }
            }
            [name, "as", alias, later @ ..] => (name, Some(alias.to_string()), later),
            [name, later @ ..] => (name, None, later),
            [] => panic!("a `use` does not end"),
        };
        path.extend((*name != "self").then(|| name.to_string()));
        self.imports.insert(alias.unwrap_or_else(|| path.last().unwrap().clone()), path.clone());
        self.paths.push(path);
        later
    }
}

struct Crate(BTreeMap<Path, File>);

impl Crate {
    /// `read` takes the name of a file below `src/`.
    fn load(read: impl Fn(&str) -> Option<String>) -> Crate {
        let (mut files, mut waiting) = (BTreeMap::new(), vec![Path::new()]);
        while let Some(module) = waiting.pop() {
            let stem = if module.is_empty() { "lib".to_owned() } else { module.join("/") };
            let text = read(&format!("{stem}.rs")).or_else(|| read(&format!("{stem}/mod.rs")));
            let file = File::parse(&text.unwrap_or_else(|| panic!("{stem} has no file")));
            waiting.extend(
                file.submodules.iter().map(|name| [&module[..], std::slice::from_ref(name)].concat()),
            );
            files.insert(module, file);
        }
        Crate(files)
    }

    /// The module that defines what a path names, as seen from some module. `None` if it names a folder.
    /// A path that leads out of the crate ends in the last module that it has reached.
    fn resolve(&self, module: &[String], path: &[String]) -> Option<Path> {
        let file = &self.0[module];
        let Some((name, rest)) = path.split_first() else {
            return file.submodules.is_empty().then(|| module.to_vec());
        };
        match name.as_str() {
            "crate" => self.resolve(&[], rest),
            "self" => self.resolve(module, rest),
            "super" => self.resolve(&module[..module.len() - 1], rest),
            _ if file.submodules.contains(name) => self.resolve(&[module, &path[..1]].concat(), rest),
            _ => match (file.imports.get(name), self.glob_with(module, name)) {
                (Some(import), _) if import[0] != *name && name != "*" => {
                    self.resolve(module, &[import, rest].concat())
                }
                (None, Some(submodule)) => self.resolve(&submodule, path),
                _ => Some(module.to_vec()),
            },
        }
    }

    /// The submodule from which a `use submodule::*` brings a name.
    fn glob_with(&self, module: &[String], name: &String) -> Option<Path> {
        let file = &self.0[module];
        let globs = file.paths.iter().filter(|path| path[1..] == ["*"] && file.submodules.contains(&path[0]));
        globs.map(|path| [module, &path[..1]].concat()).find(|submodule| {
            let File { imports, definitions, .. } = &self.0[submodule];
            imports.contains_key(name)
                || definitions.contains(name)
                || self.glob_with(submodule, name).is_some()
        })
    }

    /// The other modules that one imports.
    fn imported_by(&self, module: &Path) -> BTreeSet<Path> {
        let targets = self.0[module].paths.iter().filter_map(|path| self.resolve(module, path));
        targets.filter(|target| target != module).collect()
    }

    /// Each import from a folder that `lib.rs` declares later.
    fn imports_out_of_order(&self) -> Vec<String> {
        let folders = &self.0[&Path::new()].submodules;
        let place = |module: &Path| folders.iter().position(|folder| module.first() == Some(folder));
        let mut faults = Vec::new();
        for module in self.0.keys().filter(|module| !module.is_empty()) {
            let later = self.imported_by(module).into_iter().filter(|target| place(target) > place(module));
            faults.extend(later.map(|target| format!("{} -> {}", module.join("/"), target.join("/"))));
        }
        faults
    }

    /// Some circles of imports, if there are any.
    fn circles(&self) -> Vec<String> {
        let (mut seen, mut circles) = (BTreeSet::new(), Vec::new());
        self.0.keys().for_each(|module| self.visit(module, &mut Vec::new(), &mut seen, &mut circles));
        circles
    }

    /// A depth-first search, which has come along `way`.
    fn visit(
        &self,
        module: &Path,
        way: &mut Vec<String>,
        seen: &mut BTreeSet<Path>,
        circles: &mut Vec<String>,
    ) {
        let name = module.join("/");
        if let Some(start) = way.iter().position(|earlier| *earlier == name) {
            circles.push(format!("{} -> {name}", way[start..].join(" -> ")));
        } else if seen.insert(module.clone()) {
            way.push(name);
            self.imported_by(module).iter().for_each(|target| self.visit(target, way, seen, circles));
            way.pop();
        }
    }
}

fn the_library() -> Crate {
    let library = Crate::load(|file| {
        std::fs::read_to_string(format!("{}/src/{file}", env!("CARGO_MANIFEST_DIR"))).ok()
    });
    assert!(library.0.keys().map(|module| library.imported_by(module).len()).sum::<usize>() > 500);
    library
}

#[test]
fn each_folder_uses_only_those_before_it() {
    let library = the_library();
    assert_eq!(library.0[&Path::new()].submodules, FOLDERS);
    let faults = library.imports_out_of_order();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let circles = the_library().circles();
    assert!(circles.is_empty(), "{}", circles.join("\n"));
}

/// A small crate in which `low/a.rs` has this text.
fn made_up(text: &str) -> Crate {
    let files = BTreeMap::from([
        ("lib.rs", "mod low; mod high; #[cfg(test)] mod testing; pub use high::C;"),
        ("low/mod.rs", "mod a; mod b; pub use a::A; pub use b::B as Renamed;"),
        ("low/a.rs", text),
        ("low/b.rs", "use super::A; pub struct B(A);"),
        ("high/mod.rs", "mod c; pub use c::*;"),
        ("high/c.rs", "pub struct C;"),
    ]);
    Crate::load(|file| files.get(file).map(|text| text.to_string()))
}

#[test]
fn made_up_violations_are_found() {
    for text in [
        "use crate::high::C;",
        "use crate::C;",
        "use crate::{low::Renamed, high::{self}}; fn f(_: high::C) {}",
        "fn f() { assert!(g::<super::super::high::C>()); }",
        "#[cfg(test)] fn t() { g(); } use crate::high as h; type T = h::C;",
    ] {
        assert_eq!(made_up(text).imports_out_of_order(), ["low/a -> high/c"], "{text}");
    }
    for text in ["use super::Renamed;", "use super::b;", "fn f() -> crate::low::b::B {}"] {
        assert_eq!(made_up(text).circles(), ["low/a -> low/b -> low/a"], "{text}");
    }
}

#[test]
fn comments_and_tests_import_nothing() {
    let innocent = made_up(
        "/// See [`crate::C`].
        pub struct A(std::fmt::Error); // use super::b;
        const TEXT: &str = \"use crate::high::C;\";
        #[cfg(test)] mod tests { use crate::C; use super::super::Renamed; }",
    );
    assert!(innocent.imports_out_of_order().is_empty() && innocent.circles().is_empty());
}
