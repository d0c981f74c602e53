#![no_main]

use subobserver::formats::workspace::{add, read, recognize};

const FILE: &str = " \"new\" & <odd>.xmd";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    recognize(bytes);
    let Ok(before) = read(bytes) else { return };
    let text = add(bytes, FILE).expect("what can be read can be added to");
    let after = read(text.as_bytes()).expect("what was added to can be read");
    assert!(after.starts_with(&before));
    assert!(after.iter().any(|entry| entry.file.ends_with(FILE)));
});
