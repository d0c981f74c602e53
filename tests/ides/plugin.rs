//! The plugin's operations, imports and exports, run from IDES's menus.

use std::fs;

use crate::session::Ides;

/// After `b` the plant is in the vault or the yard, and `γ` then gives the vault away.
const PLANT: &str = "4

hall\t0\t2
b\tvault\tc\to
u\tgate\tuc\tuo

vault\t1\t1
γ\tvault\tc\to

gate\t0\t1
b\t(1,\"yard\")\tc\to

(1,\"yard\")\t0\t0
";

/// The secret is reached by an event that is seen and cannot be disabled.
const HOPELESS: &str = "2\n\nhall\t0\t1\na\tvault\tuc\to\n\nvault\t1\t0\n";

const FORMATS: [(&str, &str); 3] =
    [("DESUMA model (.fsm)", "fsm"), ("DESUMA XML (.xml)", "xml"), ("Graphviz (.dot)", "dot")];

pub fn import(ides: &mut Ides, file: &str, text: &str) -> Vec<String> {
    fs::write(ides.path(file), text).unwrap();
    ides.choose("Import", file, Some(FORMATS[0].0))
}

#[track_caller]
fn assert_one_dialog(dialogs: &[String], words: &[&str]) {
    let [dialog] = dialogs else { panic!("{dialogs:?}") };
    assert!(words.iter().all(|word| dialog.contains(word)), "{dialog}");
    assert!(!dialog.contains("Exception") && !dialog.contains(" --"), "{dialog}");
}

#[test]
fn operations_give_what_the_commands_give() {
    let Some(mut ides) = Ides::start("the plugin's operations") else { return };
    assert_eq!(import(&mut ides, "plant.fsm", PLANT), [""; 0]);
    let verdict = ides.operate("opacity check", &[]);
    assert_one_dialog(&verdict, &["γ", "Secret: vault"]);
    assert!(verdict[0].starts_with("Not opaque"), "{verdict:?}");
    assert_one_dialog(&ides.operate("opacity check (custom)", &["vault", "b"]), &["Opaque"]);
    assert_one_dialog(&ides.operate("opacity check (custom)", &["vault", "b", "γ"]), &["Not opaque"]);

    let secret = "(1,\"yard\"), gate";
    for (operation, command) in [("opacity sup", "synth"), ("opacity obs", "observer")] {
        for (copy, inputs) in [("plain", &[][..]), ("custom", &[secret, "u", "b"])] {
            let operation =
                if inputs.is_empty() { operation.into() } else { format!("{operation} (custom)") };
            // With `u` controllable, a supervisor can keep the custom secret.
            import(&mut ides, &format!("{command}-{copy}.fsm"), &PLANT.replace("uc", "c"));
            assert_eq!(ides.operate(&operation, inputs), [""; 0], "{operation}");
            let plant = format!("{command}-{copy}.fsm");
            match inputs {
                [] => ides.subobs([command, &plant, "-o", "expected.xmd"]),
                _ => {
                    ides.subobs([command, &plant, "--secret", secret, "--hidden", "γ", "-o", "expected.xmd"])
                }
            };
            let result = ides.models().pop().unwrap();
            assert!(result.name.starts_with(&operation), "{result:?}");
            assert_eq!(result.counts, ides.counts_of("expected.xmd"), "{operation}");
            assert!(!result.has_file, "{operation} left its result tied to a temporary file");
        }
    }
    ides.assert_tidy();
}

#[test]
fn the_other_tools_files_are_imported_and_exported() {
    let Some(mut ides) = Ides::start("the plugin's other formats") else { return };
    // Each of them holds these names and flags.
    import(&mut ides, "plant.fsm", "2\n\n0\t0\t1\n11\t1\tc\to\n\n1\t1\t1\n20\t0\tuc\to\n");
    for (format, extension) in
        [("libFAUDES generator (.gen)", "gen"), ("Nadzoru XML (.xml)", "xml"), ("TCT model (.ads)", "ads")]
    {
        let file = format!("as {extension}.{extension}");
        let alerts = ides.choose("Export", &file, Some(format));
        assert!(alerts.iter().all(|alert| alert.contains("layout")), "{alerts:?}");
        ides.subobs(["equal", "plant.fsm", &file]);
        let alerts = ides.choose("Import", &file, Some(format));
        assert_eq!(alerts.len(), usize::from(extension == "ads"), "{format}: {alerts:?}");
        assert!(alerts.iter().all(|alert| alert.contains("has no alphabet")), "{alerts:?}");
        assert_eq!(ides.models().pop().unwrap().counts, ides.counts_of("plant.fsm"));
    }
}

#[test]
fn exports_come_back_as_imports() {
    let Some(mut ides) = Ides::start("the plugin's imports and exports") else { return };
    import(&mut ides, "plant.fsm", PLANT);
    for (format, extension) in FORMATS {
        let file = format!("as {extension}.{extension}");
        let alerts = ides.choose("Export", &file, Some(format));
        assert!(alerts.iter().all(|alert| extension == "fsm" && alert.contains("layout")), "{alerts:?}");
        ides.subobs(["equal", "plant.fsm", &file]);
        assert_eq!(ides.choose("Import", &file, Some(format)), [""; 0], "{format}");
        let model = ides.models().pop().unwrap();
        assert_eq!((model.name, model.counts), (format!("as {extension}"), ides.counts_of("plant.fsm")));
    }
    for (format, file, sign) in
        [("SVG figure (.svg)", "p.svg", "<svg"), ("TikZ figure (.tex)", "p.tex", "tikzpicture")]
    {
        assert_eq!(ides.choose("Export", file, Some(format)), [""; 0], "{format}");
        let figure = fs::read_to_string(ides.path(file)).unwrap();
        assert!(figure.contains(sign) && figure.contains("vault"), "{figure}");
    }
    ides.assert_tidy();
}

#[test]
fn failures_are_plain_alerts() {
    let Some(mut ides) = Ides::start("the plugin's alerts") else { return };
    assert_one_dialog(&import(&mut ides, "short.fsm", "2\n\nhall\t0\t0\n"), &["short.fsm:1", "cut short"]);
    import(&mut ides, "hopeless.fsm", HOPELESS);
    assert_one_dialog(&ides.operate("opacity sup", &[]), &["o supervisor"]);
    assert_one_dialog(
        &ides.operate("opacity check (custom)", &["valut", "a"]),
        &["“Secret states”: there is no state `valut`", "`vault`"],
    );

    import(&mut ides, "unmarked.fsm", &HOPELESS.replace("vault\t1", "vault\t0"));
    let alerts = ides.operate("opacity check", &[]).join(" ");
    assert!(alerts.contains("warning: unmarked has no marked state, so nothing is secret"), "{alerts}");
    assert!(!alerts.contains("names secret states"), "this operation has no field for that: {alerts}");

    let settings = ides.path("subobserver.properties");
    fs::write(&settings, "program=moved-away").unwrap();
    assert_one_dialog(&ides.operate("opacity check", &[]), &["moved-away", "subobs plugin install"]);
    assert_one_dialog(&ides.choose("Export", "p.fsm", Some(FORMATS[0].0)), &["moved-away"]);

    #[cfg(unix)]
    {
        let crash = ides.path("crash");
        fs::write(&crash, "#!/bin/sh\necho 'it panicked' >&2; echo '{\"tag\":\"progr' >&2; exit 101")
            .unwrap();
        fs::set_permissions(&crash, std::os::unix::fs::PermissionsExt::from_mode(0o700)).unwrap();
        fs::write(&settings, format!("program={}", crash.display())).unwrap();
        assert_one_dialog(&ides.operate("opacity check", &[]), &["status 101", "it panicked", "progr"]);
    }

    ides.subobs(["plugin", "install", "."]);
    import(&mut ides, "large.fsm", &shift_register(15));
    assert_one_dialog(&ides.operate("opacity obs", &[]), &["larger than 4 MB"]);
    import(&mut ides, "endless.fsm", &shift_register(40));
    ides.subobs(["plugin", "install", ".", "--time-limit", "1"]);
    assert_one_dialog(&ides.operate("opacity obs", &[]), &["no answer after 1 s"]);
    ides.subobs(["plugin", "install", "."]);
    ides.ask(&["cancel long runs"]);
    let alerts = ides.operate("opacity obs", &[]);
    assert!(
        matches!(&alerts[..], [wait, end] if wait.starts_with("subobs is working…") && end == "Cancelled.")
    );

    assert_eq!(ides.models().len(), 4, "a failure added a model");
    ides.assert_tidy();
}

/// A plant whose observer has 2 to the power of `length` states.
pub fn shift_register(length: usize) -> String {
    let mut plant = format!("{}\n\n0\t0\t3\na\t0\nb\t0\na\t1\n", length + 1);
    for state in 1..length {
        plant += &format!("\n{state}\t0\t2\na\t{next}\nb\t{next}\n", next = state + 1);
    }
    plant + &format!("\n{length}\t1\t0\n")
}
