//! Files that are cut short or would blow up, and outputs that fail.

use std::io::{self, Write};

use subobserver::Builder;
use subobserver::formats::{self, Format, WriteOptions};

use crate::{fixtures, read, read_quietly};

fn refusal(text: &str) -> String {
    read(text).map(|reading| reading.automaton.states().len()).unwrap_err().message
}

fn nodes(count: usize) -> String {
    (0..count).map(|node| format!("n{node} ")).collect()
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    for (path, text) in fixtures().iter().filter(|(_, text)| read(text).is_ok()) {
        let graph = &text[..text.find("//=").unwrap()];
        for (end, _) in graph[..=graph.rfind('}').unwrap()].char_indices() {
            assert!(read(&text[..end]).is_err(), "{} cut at {end}", path.display());
        }
    }
}

#[test]
fn nesting_is_limited() {
    let nested = |depth| format!("digraph {{ {} a {} }}", "{".repeat(depth), "}".repeat(depth));
    assert_eq!(read_quietly(&nested(256)).states().len(), 1);
    assert!(refusal(&nested(1_000_000)).contains("nested more than 256 deep"));
}

#[test]
fn fan_out_is_limited() {
    let complete = |count| format!("digraph {{ {{{0}}} -> {{{0}}} [label=a] }}", nodes(count));
    assert_eq!(read_quietly(&complete(100)).transitions().len(), 10_000);
    assert!(refusal(&complete(20_000)).contains("past the limit"));
}

#[test]
fn long_defaults_are_limited() {
    let (label, nodes) = ("a,".repeat(100_000), nodes(5_000));
    assert!(
        refusal(&format!(r#"digraph {{ edge [label="{label}"] s -> {{{nodes}}} }}"#))
            .contains("past the limit")
    );
    assert!(refusal(&format!(r#"digraph {{ node [label="{label}"] {nodes} }}"#)).contains("past the limit"));
}

#[test]
fn a_full_disk_is_an_error_and_not_a_panic() {
    struct Full;
    impl Write for Full {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::StorageFull.into())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    for count in [1, 20_000] {
        let mut builder = Builder::new();
        nodes(count).split_whitespace().for_each(|name| _ = builder.state(name));
        let error =
            formats::write(&builder.build(), Format::Dot, &WriteOptions::default(), &mut Full).unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::StorageFull);
    }
}
