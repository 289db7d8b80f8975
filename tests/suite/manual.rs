//! The manual's commands run, its outputs are current, and its files load.
//!
//! Each page runs in a folder of its own, in which a block `rules NAME`, `roots NAME` or `coxeter NAME` is a file.
//! In an output, `…` stands for any text. The block `console slow` runs only among the slow tests.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use quattern::{RootSystem, RuleSet};

fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn files(folder: &str) -> impl Iterator<Item = PathBuf> {
    std::fs::read_dir(project().join(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
}

fn scratch_folder() -> tempfile::TempDir {
    let scratch = tempfile::tempdir().unwrap();
    for folder in ["docs", "roots", "rules/examples"] {
        std::fs::create_dir_all(scratch.path().join(folder)).unwrap();
        for path in files(folder) {
            std::fs::copy(&path, scratch.path().join(folder).join(path.file_name().unwrap())).unwrap();
        }
    }
    scratch
}

fn fits(output: &str, shown: &str) -> bool {
    let mut pieces = shown.split('…').map(|piece| piece.trim_matches('\n'));
    let (first, last) = (pieces.next().unwrap_or_default(), pieces.next_back());
    let rest = output
        .strip_prefix(first)
        .and_then(|rest| pieces.try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1)));
    rest.is_some_and(|rest| last.map_or(rest == "\n", |last| rest.trim_end().ends_with(last)))
}

fn run_example(example: &str, folder: &Path) {
    let (line, shown) = example.split_once('\n').unwrap();
    let (line, status) = line.split_once("  # exit status ").unwrap_or((line, "0"));
    let (line, target) =
        line.split_once(" > ").map_or((line, None), |(line, target)| (line, Some(folder.join(target))));
    let pieces = line.split('\'').enumerate();
    let words = pieces
        .flat_map(|(i, piece)| if i % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() });
    let mut command = Command::new(env!("CARGO_BIN_EXE_quattern"));
    command.current_dir(folder).args(words);
    if line.contains("--watch") {
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let said = BufReader::new(child.stderr.take().unwrap())
            .lines()
            .map(Result::unwrap)
            .find(|said| !said.is_empty());
        child.kill().and_then(|()| child.wait()).unwrap();
        return assert!(said.unwrap().starts_with("Waiting"), "{line}");
    }
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), status.parse().ok(), "{line}: {stderr}");
    assert!(!stdout.is_empty() && (shown.is_empty() || fits(&stdout, shown)), "{line}\n{stdout}");
    if let Some(target) = target {
        assert!(
            std::fs::read_to_string(&target).ok().is_none_or(|kept| kept == stdout),
            "{line}: the file is out of date"
        );
        std::fs::write(target, stdout).unwrap();
    }
}

/// Returns the number of commands that it ran.
fn follow_pages(console: &str) -> usize {
    let pages = ["docs", "rules", "rules/examples", "."].into_iter().flat_map(files);
    let mut commands = 0;
    for page in pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let (text, scratch) = (std::fs::read_to_string(&page).unwrap(), scratch_folder());
        for (heading, block) in
            text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
        {
            let (language, name) = heading.split_once(' ').unzip();
            match language.unwrap_or(heading) {
                "rules" => drop(
                    RuleSet::builder()
                        .text("manual", block)
                        .build()
                        .unwrap_or_else(|error| panic!("{error}")),
                ),
                "roots" => {
                    drop(RootSystem::from_text("manual", block).unwrap_or_else(|error| panic!("{error}")))
                }
                "coxeter" => {}
                _ if heading == console => {
                    for example in block.split("$ quattern ").skip(1) {
                        run_example(example, scratch.path());
                        commands += 1;
                    }
                    continue;
                }
                _ => continue,
            }
            name.into_iter().for_each(|name| std::fs::write(scratch.path().join(name), block).unwrap());
        }
    }
    commands
}

#[test]
fn commands_and_files() {
    assert!(follow_pages("console") > 40);
}

#[test]
#[ignore = "slow"]
fn slow_commands() {
    assert!(follow_pages("console slow") > 0);
}
