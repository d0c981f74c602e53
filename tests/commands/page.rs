//! The tables of a page, and where a page is refused. `tests/page` plays it in a browser.

use std::collections::{HashSet, VecDeque};

use fastrand::Rng;
use serde_json::Value;

use crate::workshop::Workshop;

fn tables(html: &str) -> Value {
    let json = html.split_once(r#"type="application/json">"#).unwrap().1.split_once("</script>").unwrap().0;
    serde_json::from_str(json).unwrap()
}

/// The length of a shortest observation that leads to a row in which the secret is out.
fn steps_to_leak(mode: &Value) -> Option<usize> {
    let rows = &mode["knowledge"][0]["beliefs"];
    let (mut queue, mut met) = (VecDeque::from([(0, 0)]), HashSet::from([0]));
    while let Some((row, steps)) = queue.pop_front() {
        if rows[row]["reveals"] == true {
            return Some(steps);
        }
        let next = rows[row]["moves"].as_object().unwrap().values().map(|row| row.as_u64().unwrap() as usize);
        queue.extend(next.filter(|&row| met.insert(row)).map(|row| (row, steps + 1)));
    }
    None
}

#[test]
fn the_secret_gets_out_exactly_when_verify_says_under_every_notion() {
    let shop = Workshop::new();
    let notions = [
        "current-state",
        "initial-state",
        "k-step --k 1",
        "k-step --k 2",
        "strong-k-step --k 1",
        "infinite-step",
        "strong-infinite-step",
    ];
    let supervisor =
        "digraph { s [shape=point]; s -> 0; 0 -> 1 [label=a]; 1 -> 0 [label=a]; 0 -> 0 [label=h] }";
    shop.write("supervisor.dot", supervisor);
    let (mut opaque, mut late) = (0, 0);
    for seed in 0..42 {
        let mut rng = Rng::with_seed(seed);
        let edges =
            (0..15).map(|at| format!("{} -> {} [label={}];", at % 5, rng.u8(..5), ["a", "b", "h"][at / 5]));
        let edges: String = edges
            .enumerate()
            .filter(|(at, _)| !(at + seed as usize).is_multiple_of(4))
            .map(|edge| edge.1)
            .collect();
        shop.write("plant.dot", format!("digraph {{ s [shape=point]; s -> 0; s -> 1; {edges} }}"));
        let problem =
            format!("verify plant.dot --secret 1,4 --hidden h --notion {}", notions[seed as usize % 7]);
        let controlled =
            format!("{problem} --supervisor supervisor.dot {}", if seed % 2 == 0 { "--unaware" } else { "" });
        let length = |line: String| {
            let verdict: Value = serde_json::from_str(&shop.run(&format!("{line} --json")).stdout).unwrap();
            verdict["leak"]["observation"].as_array().map(Vec::len)
        };
        let expected = [length(problem), length(format!("{controlled} -o page.html"))];
        let tables = tables(&shop.read("page.html"));
        assert_eq!(
            [&tables["uncontrolled"], &tables["supervisor"]["mode"]].map(steps_to_leak),
            expected,
            "seed {seed}"
        );
        opaque += expected.iter().filter(|length| length.is_none()).count();
        late += expected.iter().filter(|length| length.is_some_and(|length| length > 1)).count();
    }
    assert!(opaque > 5 && late > 5, "{opaque} opaque, {late} leak after two steps or more");
}

#[test]
fn a_symbolic_supervisor_is_played_on_the_whole_plant() {
    let shop = Workshop::new();
    let page = |engine| {
        shop.json(
            &format!("synth --problem samples/house/problem.toml --engine {engine} --reduce -o page.html"),
            0,
        );
        tables(&shop.read("page.html"))
    };
    let (explicit, symbolic) = (page("explicit"), page("symbolic"));
    assert!(explicit["states"] == symbolic["states"] && explicit["uncontrolled"] == symbolic["uncontrolled"]);
    assert_eq!(steps_to_leak(&symbolic["supervisor"]["mode"]), None);
}

#[test]
fn an_opaque_plant_gets_its_page_but_no_figure() {
    let shop = Workshop::new();
    shop.fails(
        "verify samples/cases/already-opaque.fsm -o page.html -o leak.dot",
        0,
        "only the page was written",
    );
    assert_eq!(shop.list(""), ["page.html", "samples"]);
}

#[test]
fn what_has_no_page_is_refused_and_nothing_is_written() {
    let shop = Workshop::new();
    for at in 0..15 {
        shop.write(
            &format!("bits/{at}.dot"),
            format!("digraph {{ s [shape=point]; s -> off; off -> on [label=set{at}] }}"),
        );
    }
    shop.fails(
        "synth bits --secret-when 0.on -o page.html --guards guards.json",
        3,
        "more than 20000 states",
    );
    shop.fails("draw bits -o page.html", 3, "more than 20000 states");
    shop.fails("observer samples/patrol.dot -o observer.dot -o page.html", 2, "comes from `subobs synth`");
    shop.fails("draw samples/patrol.dot --plant samples/patrol.dot -o page.html", 2, "--supervisor MODEL");
    assert_eq!(shop.list(""), ["bits", "samples"]);
}
