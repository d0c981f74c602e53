//! Operations > Opacity, worked as a user would, against what the command line gives.

use std::fs;
use std::path::Path;

use crate::plugin::{import, shift_register};
use crate::session::{Answer, Ides};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

impl Ides {
    fn tick(&mut self, column: &str, rows: &[&str]) -> Answer {
        self.ask(&[&["tick", column], rows].concat())
    }

    fn set(&mut self, label: &str, value: &str) {
        self.ask(&["set", label, value]);
    }

    /// Whatever comes of it, the dialog names no flag and no temporary file.
    #[track_caller]
    fn press(&mut self, button: &str) -> Answer {
        let answer = self.ask(&["press", button]);
        let text = format!("{} {}", answer.headline, answer.details);
        assert!(["--", ".xmd", ".toml", "Exception"].iter().all(|word| !text.contains(word)), "{text}");
        answer
    }

    #[track_caller]
    fn answers(&mut self, button: &str, start: &str) -> Answer {
        let answer = self.press(button);
        assert!(answer.headline.starts_with(start), "{answer:?}");
        answer
    }

    /// Saves the newest model as `result.xmd`, and gives its text.
    fn result(&mut self) -> String {
        let (name, path) = (self.models().pop().unwrap().name, self.path("result.xmd"));
        self.ask(&["save", &name, path.to_str().unwrap()]);
        fs::read_to_string(path).unwrap()
    }

    fn open_samples(&mut self, samples: &[&str]) {
        for sample in samples {
            let dialogs = self.choose("Import", &format!("{ROOT}/samples/{sample}"), Some("Graphviz (.dot)"));
            assert_eq!(dialogs, [""; 0]);
        }
    }

    fn save_problem(&mut self, name: &str) -> Answer {
        let path = self.path(name);
        self.ask(&["press", "Save problem…", path.to_str().unwrap()])
    }
}

#[test]
fn cat_and_mouse_goes_from_its_components_to_a_reduced_supervisor() {
    let Some(mut ides) = Ides::start("Cat and Mouse") else { return };
    let jar = std::env::var_os("IDES_JAR").unwrap();
    let example = Path::new(&jar).with_file_name("examples/Cat and Mouse Problem/Cat and Mouse.xws");
    if !example.is_file() {
        return crate::tell("skipped: Cat and Mouse, since IDES's examples are not beside IDES_JAR");
    }
    ides.choose("Open workspace", std::path::absolute(example).unwrap().to_str().unwrap(), None);
    ides.ask(&["open dialog"]);
    ides.tick("Plant", &["Plant - Cat", "Plant - Mouse"]);
    ides.set("Secret when", "the condition");
    ides.set("Condition", r#""Plant - Cat" == "Plant - Mouse""#);
    ides.tick("Adversary sees", &["c4", "c5", "c6", "c7", "m4", "m5", "m6"]);
    ides.answers("Synthesize", "Supervisor: 24 states");
    let full = ides.result();
    assert!(full.contains("/A</name>") && full.contains("A = {(2,4)"), "{full}");
    let reach = |axis: &str| {
        let circles = full.lines().filter(|line| line.contains("<circle"));
        let value = |line: &str| line.split(axis).nth(1)?.split('"').next()?.parse::<f64>().ok();
        circles.map(|line| value(line).unwrap() + 40.0).reduce(f64::max).unwrap()
    };
    assert!(reach(" x=\"") <= 1400.0 && reach(" y=\"") <= 900.0, "{full}");

    ides.tick("Specification", &["Specification"]);
    ides.press("Nonblocking");
    ides.set("Secret when", "some component");
    ides.tick("Secret", &["Plant - Cat.3"]);
    ides.tick("Adversary sees", &["c1", "c3", "c4", "c5", "c6", "c7", "m4", "m5", "m6"]);
    ides.answers("Check", "Not opaque. Outside the specification. Nonblocking.");
    ides.press("Reduced");
    let answer = ides.answers("Synthesize", "Supervisor: 2 states, 3 transitions");
    ides.result();
    ides.save_problem("cat and mouse");
    let printed = ides.subobs(["synth", "--problem", "cat and mouse.toml", "--reduce", "-o", "expected.xmd"]);
    assert!(answer.headline.contains("reduced from") && printed.contains(&answer.headline), "{printed}");
    ides.subobs(["equal", "result.xmd", "expected.xmd"]);
    ides.subobs(["verify", "--problem", "cat and mouse.toml", "--supervisor", "result.xmd"]);
    ides.assert_tidy();
}

#[test]
fn a_saved_problem_is_replaced_whole_or_not_at_all() {
    let Some(mut ides) = Ides::start("replacing a saved problem") else { return };
    ides.open_samples(&["house/plant/Alarm.dot", "house/plant/Owner.dot"]);
    ides.ask(&["open dialog"]);
    ides.tick("Plant", &["Alarm", "Owner"]);
    ides.tick("Secret", &["Owner.away"]);
    let obstacle = ides.path("saved/old models/Owner.xmd");
    fs::create_dir_all(&obstacle).unwrap();
    let files = ["saved/old.toml", "saved/old models/Alarm.xmd"].map(|name| ides.path(name));
    for file in &files {
        fs::write(file, "old").unwrap();
    }
    let are_old = || files.each_ref().map(|file| fs::read_to_string(file).unwrap() == "old");

    ides.ask(&["say yes"]);
    let refusal = ides.save_problem("saved/old");
    assert!(refusal.headline.starts_with("Cannot write"), "{refusal:?}");
    assert_eq!(are_old(), [true; 2]);

    fs::remove_dir(obstacle).unwrap();
    ides.save_problem("saved/old");
    assert_eq!(are_old(), [false; 2]);
    ides.subobs(["synth", "--problem", "saved/old.toml"]);
    assert_eq!(fs::read_dir(ides.path("saved")).unwrap().count(), 2);
}

#[test]
fn a_problem_is_answered_saved_and_remembered() {
    const HOUSE: [&str; 4] =
        ["house/plant/Alarm.dot", "house/plant/Heating.dot", "house/plant/Owner.dot", "house/Night.dot"];
    let Some(mut ides) = Ides::start("the dialog") else { return };
    ides.open_samples(&HOUSE);
    ides.ask(&["open dialog"]);
    ides.answers("Check", "Tick the plant's components");
    ides.tick("Plant", &["Alarm", "Heating", "Owner", "Night"]);
    ides.tick("Specification", &["Night"]);
    ides.answers("Check", "Tick a state");
    ides.tick("Secret", &["Owner.away", "Owner.asleep", "Alarm.armed"]);
    assert!(ides.press("Check").details.contains("where Alarm.armed or Owner."));
    ides.set("Secret when", "every component");
    assert!(ides.press("Check").details.contains("where Alarm.armed and (Owner."));
    let changed = ides.tick("Secret", &["Owner.asleep", "Alarm.armed"]);
    assert!(
        changed.headline.starts_with("State the problem") && changed.details.trim().is_empty(),
        "{changed:?}"
    );
    let verdict = ides.answers("Check", "Not opaque");

    let (plant, spec) = (format!("{ROOT}/samples/house/plant"), format!("{ROOT}/samples/house/Night.dot"));
    let expected =
        ides.subobs(["synth", &plant, "--spec", &spec, "--secret-when", "Owner.away", "-o", "e.xmd"]);
    assert!(expected.contains(&ides.answers("Synthesize", "Supervisor: ").headline), "{expected}");
    ides.result();
    ides.subobs(["equal", "result.xmd", "e.xmd"]);
    ides.save_problem("house.toml");
    ides.subobs(["synth", "--problem", "house.toml", "-o", "saved.xmd"]);
    ides.subobs(["equal", "saved.xmd", "e.xmd"]);
    assert!(ides.save_problem("house").dialogs[0].starts_with("Replace house.toml"));

    ides.press("Modular");
    let before = ides.models().len();
    let count = ides.press("Synthesize").headline.split(' ').next().unwrap().parse::<usize>().unwrap();
    assert_eq!(ides.models().len(), before + count);
    assert!(ides.result().contains("0 = ("));
    ides.tick("Supervisor misses", &["leave"]);
    ides.answers("Synthesize", "“Modular” does not cover a supervisor that misses events");
    ides.tick("Supervisor misses", &["leave"]);
    ides.press("Close");
    ides.assert_tidy();

    ides.restart();
    ides.open_samples(&HOUSE);
    ides.ask(&["open dialog"]);
    assert_eq!(ides.press("Check").details, verdict.details);
}

#[test]
fn every_notion_can_be_chosen() {
    let Some(mut ides) = Ides::start("the dialog's notions") else { return };
    ides.open_samples(&["notions/errand.dot", "notions/ever-ill.dot"]);
    ides.ask(&["open dialog"]);
    ides.tick("Plant", &["errand"]);
    ides.tick("Secret", &["errand.clinic"]);
    ides.answers("Check", "Opaque");
    ides.set("Notion", "Weak K-step");
    ides.answers("Check", "Opaque");
    ides.set("K", "2");
    ides.answers("Check", "Not opaque: after seeing 3 events, the adversary is sure that 2 steps ago");
    ides.set("Secret language", "ever-ill");
    ides.set("Starts in", "home");
    ides.set("Ends in", "pharmacy, park");
    for (notion, restated) in [
        ("Strong K-step", "(strong 2-step)"),
        ("Strong infinite-step", "(strong infinite-step)"),
        ("Language", "the strings that ever-ill marks"),
        ("Initial-and-final", "from home to pharmacy, from home to park"),
        ("Weak infinite-step", "(weak infinite-step)"),
    ] {
        ides.set("Notion", notion);
        let answer = ides.answers("Check", "Not opaque");
        assert!(answer.details.contains(restated), "{answer:?}");
    }
    ides.set("Notion", "Initial-state");
    assert!(ides.answers("Check", "With a warning: Opaque").details.starts_with("warning: no run starts in"));
    ides.set("Secret when", "the condition");
    ides.answers("Check", "Fill in “Condition”");
    ides.set("Condition", "errand.clinik");
    ides.answers("Check", "“Condition”: in errand, there is no state `clinik`; did you mean `clinic`?");
    ides.set("Condition", "my errand.clinic");
    ides.answers("Check", "“Condition”: expected `.`, `==` or `!=` after `my`");
    ides.set("Secret when", "never");
    ides.answers("Check", "Opaque: nothing is secret");
    ides.press("Modular");
    ides.answers("Synthesize", "1 supervisor. It allows the largest safe behaviour.");
}

#[test]
fn events_can_be_seen_as_one() {
    let Some(mut ides) = Ides::start("masks in the dialog") else { return };
    import(
        &mut ides,
        "clinic.fsm",
        "3\n\nhall\t0\t2\nscanO\tonco\nscanP\tphysio\n\nonco\t1\t0\n\nphysio\t0\t0\n",
    );
    ides.ask(&["open dialog"]);
    ides.tick("Secret", &["clinic.onco"]);
    ides.answers("Check", "Not opaque");
    ides.set("Seen as one", "scanP,scanO");
    ides.answers("Check", "“Seen as one” takes a name");
    ides.set("Seen as one", "scan=scanP,scan0");
    ides.answers("Check", "“Seen as one”: there is no event `scan0`");
    for masks in ["scan=scanP,scanO", "it's γ = scanP; it's γ = scanO; "] {
        ides.set("Seen as one", masks);
        ides.answers("Check", "Opaque");
    }
    ides.save_problem("clinic");
    assert!(ides.subobs(["verify", "--problem", "clinic.toml"]).contains("Seen as it's γ: scanO, scanP"));
    ides.press("Nonblocking");
    ides.answers("Check", "Opaque. Blocking.");
    ides.press("Nonblocking");
    ides.answers("Synthesize", "Supervisor: 3 states");
    ides.set("Seen as one", " ");
    ides.answers("Synthesize", "Supervisor: 2 states");
    ides.assert_tidy();
}

#[test]
fn a_large_plant_gets_a_supervisor_for_the_models_that_matter() {
    let Some(mut ides) = Ides::start("a large plant in the dialog") else { return };
    let names: Vec<_> = (0..12).map(|number| format!("M{number}")).collect();
    for name in &names {
        let states = (0..5).map(|state| format!("\n{state}\t1\t1\n{name}_{state}\t{}\n", (state + 1) % 5));
        import(&mut ides, &format!("{name}.fsm"), &format!("5\n{}", states.collect::<String>()));
    }
    ides.ask(&["open dialog"]);
    ides.tick("Plant", &names.iter().map(String::as_str).collect::<Vec<_>>());
    ides.tick("Secret", &["M0.3"]);
    ides.press("Nonblocking");
    let details = ides.answers("Synthesize", "Supervisor: 3 states").details;
    assert!(details.contains("set aside: M1, M2") && !details.contains("--"), "{details}");
    ides.press("Modular");
    ides.answers("Synthesize", "1 supervisor");
}

/// IDES lets two states share a name, and the second one here is the only one that can be told.
#[test]
fn a_tick_means_its_own_state_whatever_the_names() {
    let Some(mut ides) = Ides::start("awkward names in the dialog") else { return };
    let plant = r#"digraph { p [shape=point]; p -> twin; twin -> "it's \"γ\"" [label=u, observable=false];
                   twin -> other [label="<html>a"] }"#;
    fs::write(ides.path("plant.dot"), plant).unwrap();
    ides.subobs(["convert", "plant.dot", "-o", "not.xmd"]);
    let text = fs::read_to_string(ides.path("not.xmd")).unwrap().replace(">other<", ">twin<");
    fs::write(ides.path("not.xmd"), text).unwrap();
    ides.choose("Open model", "not.xmd", None);
    ides.ask(&["open dialog"]);
    ides.tick("Secret", &["not.it's \"γ\""]);
    ides.answers("Check", "With a warning: Opaque");
    ides.tick("Secret", &["not.twin_2"]);
    assert!(ides.answers("Check", "With a warning: Not opaque").details.contains("observation: <html>a"));
}

#[test]
fn a_long_run_shows_progress_and_can_be_cancelled() {
    let Some(mut ides) = Ides::start("cancelling in the dialog") else { return };
    import(&mut ides, "endless.fsm", &shift_register(60));
    ides.ask(&["cancel long runs"]);
    ides.ask(&["open dialog"]);
    ides.tick("Secret", &["endless.60"]);
    let answer = ides.answers("Synthesize", "Cancelled.");
    assert!(answer.dialogs[0].contains(" MB, "), "{answer:?}");
    assert_eq!(ides.models().len(), 1);
    ides.assert_tidy();
}
