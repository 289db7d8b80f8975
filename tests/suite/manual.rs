//! The manual's commands run, its outputs are current, and its files load.

use quattern::{RootSystem, RuleSet};

use crate::common::run;

/// The fenced blocks in one language, from every page.
fn blocks(language: &str) -> Vec<String> {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut blocks = Vec::new();
    for page in pages.chain([root.join("README.md")]) {
        let text = std::fs::read_to_string(page).unwrap();
        let fenced = text.split("```").skip(1).step_by(2);
        blocks.extend(
            fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).map(str::to_owned),
        );
    }
    assert!(!blocks.is_empty(), "{language}");
    blocks
}

#[test]
fn commands() {
    for block in blocks("console") {
        for example in block.split("$ quattern ").skip(1) {
            let (line, shown) = example.split_once('\n').unwrap();
            let pieces = line.split('\'').enumerate();
            let words =
                pieces.flat_map(
                    |(i, piece)| if i % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() },
                );
            let output = run(&words.collect::<Vec<_>>());
            assert_eq!(output.status, 0, "{line}: {}", output.stderr);
            if !shown.is_empty() {
                assert_eq!(output.stdout, shown, "{line}");
            }
        }
    }
}

#[test]
fn files() {
    for block in blocks("rules") {
        RuleSet::builder().text("manual", &block).build().unwrap_or_else(|error| panic!("{error}"));
    }
    for block in blocks("roots") {
        RootSystem::from_text("manual", &block).unwrap_or_else(|error| panic!("{error}"));
    }
}
