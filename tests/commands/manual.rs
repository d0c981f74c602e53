//! The manual's transcripts are what the commands print. `UPDATE_MANUAL=1` rewrites them.

use std::path::Path;

use crate::workshop::{ROOT, Workshop};

const PAGES: &[&str] = &[
    "README.md",
    "docs/tutorial.md",
    "docs/problem.md",
    "samples/README.md",
    "docs/commands.md",
    "docs/reading.md",
    "docs/notions.md",
    "docs/settings.md",
    "docs/algorithm.md",
    "docs/networks.md",
    "docs/remedies.md",
    "formats/guards.md",
    "formats/editor.md",
];

/// `page`, with the present output after each `$ subobs` of a console block.
fn replay(page: &str) -> String {
    let workshop = Workshop::new();
    let mut replayed = String::new();
    let mut in_console = false;
    for line in page.lines() {
        let command = line.strip_prefix("$ subobs ").filter(|_| in_console);
        if !in_console || command.is_some() || line.starts_with("```") {
            replayed += &format!("{line}\n");
        }
        replayed.extend(command.map(|command| workshop.screen(command)));
        if line.starts_with("```") {
            in_console = line == "```console";
        }
    }
    replayed
}

#[test]
fn transcripts_are_true() {
    for name in PAGES {
        let path = Path::new(ROOT).join(name);
        let page = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        assert!(page.contains("```console\n$ subobs "), "{name} has no transcript");
        let replayed = replay(&page);
        if std::env::var_os("UPDATE_MANUAL").is_some() {
            std::fs::write(path, replayed).unwrap();
        } else {
            let difference = page.lines().zip(replayed.lines()).find(|(written, printed)| written != printed);
            assert!(page == replayed, "{name}: written and printed are {difference:#?}");
        }
    }
}
