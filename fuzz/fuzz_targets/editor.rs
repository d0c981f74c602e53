#![no_main]

use subobserver::files::Document;
use subobserver::{Context, Request, Task, Warning};

const PLANT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../samples/remedies/floor.dot");
const EDITOR: &str = include_str!("../../tests/stored/editor/editor.json");

// A text is tried as an editor, and as the pairs of near states for a sound one.
libfuzzer_sys::fuzz_target!(|text: &str| {
    for (editor, near) in [(text, None), (EDITOR, Some(text))] {
        let mut request = Request::new(Task::Verify, [PLANT]);
        request.editor = Some(Document::Text(editor.into()));
        request.edits.near = near.map(|near| Document::Text(near.into()));
        match request.answer(&Context::new(|_: &Warning| {})) {
            Ok(verdict) => assert!(!verdict.to_string().is_empty()),
            Err(error) => assert!(!error.message().text.contains(char::is_control)),
        }
    }
});
