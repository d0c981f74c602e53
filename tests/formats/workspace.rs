//! IDES's workspaces.

use subobserver::formats::workspace::{add, read, recognize, write};

use crate::saving::utf16;
use crate::{DOOR_IDES, assert_says};

const PROJECT: &str = include_str!("files/project.xws");

fn entries(file: impl AsRef<[u8]>) -> Vec<(String, bool)> {
    read(file.as_ref()).unwrap().into_iter().map(|entry| (entry.file, entry.selected)).collect()
}

#[test]
fn entries_come_in_the_order_of_their_positions() {
    for file in [PROJECT.into(), utf16(&format!("\u{feff}{PROJECT}"), u16::to_le_bytes)] {
        assert!(recognize(&file));
        assert_eq!(entries(file), [("design.xmd".into(), false), ("R&D\\plant.xmd".into(), true)]);
    }
}

#[test]
fn other_files_are_not_workspaces() {
    assert!(!recognize(DOOR_IDES.as_bytes()));
    assert_says(&read(DOOR_IDES.as_bytes()).unwrap_err(), 2, "not an IDES workspace");
    assert_says(&read(PROJECT.replace("</workspace>", "").as_bytes()).unwrap_err(), 5, "cut short");
}

#[test]
fn a_new_workspace_escapes_its_names() {
    let file = write(&["a.xmd", "\"R&amp;D\".xmd"]);
    assert_eq!(entries(file), [("a.xmd".into(), false), ("\"R&amp;D\".xmd".into(), true)]);
}

#[test]
fn adding_keeps_all_else() {
    let expected =
        PROJECT.replace("</workspace>", "\t<model file=\"new.xmd\" position=\"3\"/>\n</workspace>");
    assert_eq!(add(PROJECT.as_bytes(), "new.xmd").unwrap(), expected);
    assert_eq!(
        add(PROJECT.replace('\n', "\r\n").as_bytes(), "new.xmd").unwrap(),
        expected.replace('\n', "\r\n")
    );
    assert_eq!(
        add(&utf16(&PROJECT.replace("UTF-8", "UTF-16"), u16::to_be_bytes), "new.xmd").unwrap(),
        expected
    );
    assert_eq!(add(PROJECT.as_bytes(), "R&D/plant.xmd").unwrap(), PROJECT);
    assert_eq!(entries(add(b"<workspace version=\"3\" />", "new.xmd").unwrap()), [("new.xmd".into(), true)]);
}
