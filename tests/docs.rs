//! Runs the examples in README.md and docs/, each in a scratch copy of examples/.
//!
//! A `sandhi` block is a script that must succeed. An `output` block right after it is what it
//! prints, with or without the lines that `-q` leaves out. A `console` block is a session in a
//! shell, started beside the examples folder: each line after `$ ` must print the lines below it,
//! and succeed unless they show an error. The `rust` blocks are doctests.

pub mod common;

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Block {
    /// `page:line`.
    place: String,
    language: String,
    text: String,
}

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(Path::new(ROOT).join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let docs = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    docs.chain([Path::new(ROOT).join("README.md")]).collect()
}

/// The fenced blocks of a page, and the text outside them.
fn read_page(page: &Path) -> (Vec<Block>, String) {
    let text = fs::read_to_string(page).unwrap();
    let (mut blocks, mut prose) = (Vec::new(), String::new());
    let mut lines = text.lines().zip(1..);
    while let Some((line, number)) = lines.next() {
        let Some(language) = line.strip_prefix("```") else {
            prose.extend([line, "\n"]);
            continue;
        };
        let body = lines
            .by_ref()
            .map(|(line, _)| line)
            .take_while(|line| *line != "```");
        blocks.push(Block {
            place: format!("{}:{number}", page.display()),
            language: language.to_owned(),
            text: body.flat_map(|line| [line, "\n"]).collect(),
        });
    }
    (blocks, prose)
}

/// Checks each block in a language, given the block after it, and reports every failure at once.
fn check_all(language: &str, check: fn(&Block, Option<&Block>) -> Result<(), String>) {
    let pages: Vec<Vec<Block>> = pages().iter().map(|page| read_page(page).0).collect();
    let examples = pages.iter().flat_map(|blocks| {
        blocks
            .iter()
            .zip(1..)
            .map(|(block, next)| (block, blocks.get(next)))
    });
    let examples: Vec<_> = examples
        .filter(|(block, _)| block.language == language)
        .collect();
    assert!(!examples.is_empty(), "the manual has no {language} block");
    let failures: Vec<String> = examples
        .into_par_iter()
        .filter_map(|(block, next)| {
            check(block, next)
                .err()
                .map(|why| format!("{}: {why}", block.place))
        })
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn scratch_checkout() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    common::copy_folder(
        &Path::new(ROOT).join("examples"),
        &folder.path().join("examples"),
    );
    folder
}

fn compare(printed: &str, shown: &str) -> Result<(), String> {
    let lines = |text: &str| {
        text.trim_end()
            .lines()
            .map(|line| line.trim_end().to_owned())
            .collect::<Vec<_>>()
    };
    if lines(printed) == lines(shown) {
        Ok(())
    } else {
        Err(format!("it prints\n{printed}but the page shows\n{shown}"))
    }
}

fn run_script(script: &Block, options: &[&str]) -> Result<String, String> {
    let checkout = scratch_checkout();
    let folder = checkout.path().join("examples");
    fs::write(folder.join("example.fom"), &script.text).unwrap();
    let run = common::sandhi(&folder, &[options, &["example.fom"]].concat(), "");
    if run.status == Some(0) {
        Ok(run.stdout)
    } else {
        Err(run.stderr)
    }
}

#[test]
fn scripts_run_and_print_what_is_shown() {
    check_all("sandhi", |script, next| {
        let printed = run_script(script, &[])?;
        match next.filter(|next| next.language == "output") {
            Some(shown) => compare(&printed, &shown.text)
                .or_else(|_| compare(&run_script(script, &["-q"])?, &shown.text)),
            None => Ok(()),
        }
    });
}

#[cfg(unix)]
#[test]
fn shell_sessions_print_what_is_shown() {
    check_all("console", |session, _| {
        let checkout = scratch_checkout();
        let programs = Path::new(env!("CARGO_BIN_EXE_sandhi")).parent().unwrap();
        let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
        for exchange in format!("\n{}", session.text).split("\n$ ").skip(1) {
            let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
            let mut shell = std::process::Command::new("sh");
            shell
                .args(["-c", &format!("exec 2>&1; {command}")])
                .env("PATH", &path)
                .current_dir(&checkout);
            let output = shell.output().unwrap();
            compare(&String::from_utf8_lossy(&output.stdout), shown)?;
            if !output.status.success() && !shown.contains("error: ") {
                return Err(format!("`{command}` fails"));
            }
        }
        Ok(())
    });
}

#[test]
fn links_between_pages_lead_somewhere() {
    for page in pages() {
        let prose = read_page(&page).1;
        let outside_code: String = prose
            .lines()
            .flat_map(|line| line.split('`').step_by(2))
            .collect();
        for link in outside_code.split("](").skip(1) {
            let file = link.split([')', '#']).next().unwrap();
            let exists = file.contains("://") || page.parent().unwrap().join(file).exists();
            assert!(exists, "{} links to {file}", page.display());
        }
    }
}

#[test]
fn the_readme_lists_every_page() {
    let readme = fs::read_to_string(Path::new(ROOT).join("README.md")).unwrap();
    for page in pages().iter().filter(|page| !page.ends_with("README.md")) {
        let link = format!("(docs/{})", page.file_name().unwrap().display());
        assert!(readme.contains(&link), "README.md has no link {link}");
    }
}

fn source_files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .flat_map(|entry| source_files(&entry.unwrap().path()))
            .collect(),
        Err(_) => vec![path.with_extension("rs")],
    }
}

#[test]
fn modules_import_only_from_those_above_them_in_the_architecture() {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap();
    let rows = page
        .lines()
        .skip_while(|line| !line.starts_with("| In `src/`"))
        .skip(2);
    let modules: Vec<&str> = rows.map_while(|row| row.split('`').nth(1)).collect();
    assert_eq!(modules.last(), Some(&"cli"));
    for (rank, module) in modules.iter().enumerate() {
        for file in source_files(&Path::new(ROOT).join("src").join(module)) {
            if file
                .strip_prefix(ROOT)
                .unwrap()
                .iter()
                .any(|part| part == "tests" || part == "tests.rs")
            {
                continue;
            }
            let text = fs::read_to_string(&file).unwrap();
            for line in text
                .lines()
                .filter(|line| !line.trim_start().starts_with("//"))
            {
                let is_below = |lower: &&&str| line.contains(&format!("crate::{lower}"));
                assert_eq!(
                    modules[rank + 1..].iter().find(is_below),
                    None,
                    "{}",
                    file.display()
                );
            }
        }
    }
}
