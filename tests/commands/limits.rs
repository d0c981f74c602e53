//! The limits hold for a whole command, wherever it spends its time or its memory.

use std::fmt::Write;
use std::process::Stdio;

use crate::workshop::Workshop;

/// Accepts the strings whose `n`th event from the end is `a`. Following it takes 2ⁿ sets of states.
fn nth_from_the_end(n: usize) -> String {
    let steps: String =
        (1..n).map(|at| format!("{at} -> {0} [label=a]; {at} -> {0} [label=b]; ", at + 1)).collect();
    format!(
        "digraph {{ 0 [initial=true]; {n} [marked=true]; 0 -> 0 [label=a]; 0 -> 0 [label=b]; 0 -> 1 [label=a]; {steps} }}"
    )
}

/// A ring on `event`, of which the first `initial` states are initial.
fn ring(length: usize, initial: usize, event: &str) -> String {
    let mut text = String::from("digraph {\n");
    for state in 0..length {
        let (is_initial, next) = (state < initial, (state + 1) % length);
        writeln!(text, "{state} [initial={is_initial}]; {state} -> {next} [label={event}]").unwrap();
    }
    text + "}"
}

#[test]
fn following_a_nondeterministic_automaton_counts_against_the_estimates() {
    let shop = Workshop::new();
    shop.write("nth.dot", nth_from_the_end(40));
    shop.write("free.dot", "digraph { 0 [initial=true]; 0 -> 0 [label=a]; 0 -> 0 [label=b] }");
    for line in [
        "equal nth.dot nth.dot",
        "synth free.dot --secret '' --spec nth.dot",
        "verify free.dot --secret '' --spec nth.dot",
        "verify free.dot --secret-language nth.dot",
        "run free.dot --secret '' --spec nth.dot",
    ] {
        shop.fails(&format!("{line} --max-estimates 1000"), 3, "after 1000 estimates");
    }
}

#[test]
fn one_budget_covers_all_parts_of_a_command() {
    let shop = Workshop::new();
    let least = |flags: &str| {
        let line = |most: usize| format!("synth samples/cases/two-rounds.fsm {flags} --max-estimates {most}");
        (1..100).find(|&most| shop.run(&line(most)).status == 0).unwrap()
    };
    let (alone, explained) = (least(""), least("--explain"));
    assert!(alone < explained, "{alone}, {explained}");
    let line = format!("synth samples/cases/two-rounds.fsm --explain --max-estimates {}", explained - 1);
    shop.fails(&line, 3, &format!("after {} estimates", explained - 1));
}

#[test]
fn pairs_of_many_initial_states_count_against_the_memory() {
    let shop = Workshop::new();
    shop.write("ring.dot", ring(20_000, 20_000, "h"));
    shop.write("parity.dot", ring(2, 1, "h"));
    let line = "verify ring.dot --secret 0 --supervisor parity.dot --supervisor-blind h --hidden h";
    let outcome = shop.run(&format!("{line} --max-memory 60MB"));
    assert!(outcome.status == 0 || outcome.stderr.contains("limit on memory"), "{}", outcome.stderr);
    shop.fails("verify ring.dot --secret-pair 0 1 --hidden h --max-memory 60MB", 3, "limit on memory");
}

#[test]
fn the_time_limit_ends_a_wait_for_input_and_leaves_no_file() {
    let shop = Workshop::new();
    let mut command = shop.command("convert - -o out.fsm --timeout 0.1");
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let _never_closed = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8(output.stderr).unwrap().contains("time limit"));
    assert_eq!(shop.list(""), ["samples"]);
}

#[test]
fn every_command_that_writes_looks_at_the_limits_first() {
    let shop = Workshop::new();
    for command in ["convert", "draw", "compose samples/patrol.dot", "observer", "synth"] {
        shop.fails(&format!("{command} samples/patrol.dot -o out.dot --timeout 0"), 3, "time limit");
        assert_eq!(shop.list(""), ["samples"]);
    }
}

#[test]
fn thousands_of_states_with_one_name_are_numbered_in_turn() {
    let shop = Workshop::new();
    shop.write("clock.dot", ring(1, 1, "tick"));
    [29, 31, 37].into_iter().for_each(|length| shop.write(&format!("{length}.dot"), ring(length, 1, "tick")));
    let line = "synth clock.dot --secret '' --spec 29.dot --spec 31.dot --spec 37.dot -o s.fsm";
    assert_eq!(shop.json(line, 0)["states"], 29 * 31 * 37);
    assert!(shop.read("s.fsm").contains("\n0/{0}_33263\t"));
}

#[test]
#[cfg(target_os = "linux")]
fn the_limits_of_the_system_give_an_answer_or_exit_3() {
    let shop = Workshop::new();
    shop.write("nth.dot", nth_from_the_end(40));
    let under = |limit: &str, line: &str| {
        let (own, mut shell) = (shop.command(line), std::process::Command::new("sh"));
        shell.args(["-c", &format!(r#"ulimit {limit}; exec "$0" "$@""#)]).arg(own.get_program());
        let output = shell.args(own.get_args()).current_dir(own.get_current_dir().unwrap()).output().unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    };
    for limit in ["-d 200000", "-v 500000"] {
        let mint = "verify samples/mint.dot --secret-when 'not Tray12.empty' --adversary-sees deliver,ship";
        assert_eq!(under(limit, mint).0, shop.command(mint).output().unwrap().status.code(), "{limit}");
        // With a limit of its own that is too high, the command finds out only when memory is refused.
        for own_limit in ["", "--max-memory 100GB"] {
            let (status, stderr) = under(limit, &format!("observer nth.dot -o out.fsm {own_limit}"));
            assert!(status == Some(3) && stderr.contains("limit on memory"), "{limit}: {status:?} {stderr}");
            assert_eq!(shop.list(""), ["nth.dot", "samples"]);
        }
    }
}
