//! What users stored with an earlier release still opens, whole.

#[path = "../stored/0.1/client.rs"]
mod client;
#[path = "../stored/0.2/client.rs"]
mod client_0_2;

use serde_json::json;

use crate::workshop::Workshop;

#[test]
fn files_of_release_0_1() {
    let shop = Workshop::with_files("tests/stored/0.1");
    let uncontrolled = shop.json("verify plant.dot --problem problem.toml --strict", 1);
    assert_eq!(uncontrolled["adversaries"][1]["leak"]["observation"], json!(["gate", "lift"]));
    for supervisor in ["xmd", "fsm", "xml", "dot"].map(|extension| format!("supervisor.{extension}")) {
        let info = shop.json(&format!("info {supervisor} --strict"), 0);
        assert_eq!(
            ["states", "transitions", "events", "initial", "marked"].map(|key| &info[key]),
            [6, 7, 6, 1, 1]
        );
        shop.json(&format!("verify plant.dot --problem problem.toml --supervisor {supervisor} --strict"), 0);
    }
}

#[test]
fn a_problem_file_about_components() {
    let shop = Workshop::with_files("tests/stored/components");
    let uncontrolled = shop.json("verify --problem problem.toml --strict", 1);
    let learnt = [0, 1].map(|adversary| &uncontrolled["adversaries"][adversary]["leak"]["learnt"]);
    assert_eq!(learnt, ["Guard is in vault", "Door A is in open"]);
    assert_eq!(uncontrolled["avoids_forbidden"], false);
    shop.json("synth --problem problem.toml --strict -o s.xmd", 0);
    shop.json("verify --problem problem.toml --strict --supervisor s.xmd", 0);
}

#[test]
fn a_problem_file_with_several_supervisors() {
    let shop = Workshop::with_files("tests/stored/supervisors");
    assert_eq!(
        shop.json("synth --problem problem.toml --strict --out-dir clerks", 0)["guarantee"],
        "largest"
    );
    shop.json("verify --problem problem.toml --strict --supervisor clerks", 0);
}

#[test]
fn guards_of_version_1() {
    let shop = Workshop::with_files("tests/stored/guards");
    shop.json("verify --problem problem.toml --strict", 1);
    shop.json("verify --problem problem.toml --strict --supervisor guards.json", 0);
}

#[test]
fn counts_of_release_0_2() {
    let shop = Workshop::new();
    let mut rows = include_str!("../stored/0.2/counts.tsv").lines().filter(|line| !line.starts_with('#'));
    let (keys, _) = rows.next().unwrap().rsplit_once('\t').unwrap();
    for row in rows {
        let (counts, arguments) = row.rsplit_once('\t').unwrap();
        let answer = shop.json(&format!("synth {arguments}"), 0);
        let found: Vec<_> = keys.split('\t').map(|key| answer.get(key).expect(key).to_string()).collect();
        assert_eq!(found.join("\t"), counts, "{arguments}");
    }
}

#[test]
fn guards_of_version_2() {
    let shop = Workshop::with_files("tests/stored/boxes");
    assert!(shop.read("guards.json").contains("[["));
    let verdict = shop.json("verify --problem problem.toml --strict --supervisor guards.json", 0);
    assert_eq!(verdict["kept"], shop.json("synth --problem problem.toml", 0)["kept"]);
}
