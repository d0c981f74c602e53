//! Requests through the library, as another front end would make them.

use std::sync::{Arc, Mutex};

use subobserver::answer::{Finding, Status};
use subobserver::{Automaton, Builder, Context, Limits, Request, Task, Term, Warning};

use crate::workshop::{ROOT, Workshop};

fn quiet() -> Context {
    Context::new(|_: &Warning| {})
}

/// Only the way to the vault, which is marked and so secret, has a bell.
fn hall() -> Automaton {
    let mut builder = Builder::new();
    let [hall, vault, garden] = ["hall", "vault", "garden"].map(|name| builder.state(name));
    builder.set_initial(hall, true);
    builder.set_marked(vault, true);
    for (name, target) in [("bell", vault), ("door", garden)] {
        let event = builder.event(name);
        builder.transition(hall, Some(event), target);
    }
    let mut automaton = builder.build();
    automaton.set_name("hall");
    automaton
}

#[test]
fn an_answer_is_the_words_and_the_json_of_the_command() {
    let shop = Workshop::new();
    for (command, task) in [
        ("verify", Task::Verify),
        ("synth", Task::Synthesize),
        ("observer", Task::Observe),
        ("info", Task::Describe),
    ] {
        let answer = Request::new(task, [format!("{ROOT}/samples/patrol.dot")]).answer(&quiet()).unwrap();
        let line = format!("{command} samples/patrol.dot");
        assert_eq!(serde_json::to_value(&answer).unwrap(), shop.json(&line, (!answer.is_yes()).into()));
        assert_eq!(format!("{}\n{answer}\n", answer.problem).trim_start(), shop.run(&line).stdout);
    }
}

#[test]
fn models_in_memory_go_in_and_come_out() {
    let mut request = Request::new(Task::Synthesize, [hall()]);
    request.forms.models = true;
    let supervisor = request.answer(&quiet()).unwrap().models.remove(0).component;
    assert_eq!(supervisor.automaton.transitions().len(), 1);

    request.task = Task::Verify;
    assert!(!request.answer(&quiet()).unwrap().is_yes());
    request.supervisors = vec![supervisor.into()];
    assert!(request.answer(&quiet()).unwrap().is_yes());
}

#[test]
fn a_controller_gives_the_events_to_disable_as_data() {
    let (start, mut controller) = Request::new(Task::Control, [hall()]).solve(&quiet()).unwrap();
    let Finding::Decision(start) = start.finding else { panic!("{start}") };
    assert_eq!(start.disabled, ["bell"]);
    for (event, status) in [("bell", Status::Disabled), ("door", Status::Taken), ("door", Status::Impossible)]
    {
        let answer = controller.step(event, &Limits::default()).unwrap().unwrap();
        assert!(
            matches!(answer.finding, Finding::Decision(decision) if decision.status == status),
            "{event}"
        );
    }
}

#[test]
fn a_whole_project_is_judged_model_by_model() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(format!("{ROOT}/samples/patrol.dot"), folder.path().join("patrol.dot")).unwrap();
    std::fs::write(folder.path().join("torn.fsm"), "2\n\na\t1\t1\n").unwrap();
    let answer = Request::new(Task::Verify, [folder.path()]).answer(&quiet()).unwrap();
    let [patrol, torn] = &answer.parts[..] else { panic!("{answer}") };
    assert!(matches!(&patrol.finding, Finding::Verdict(verdict) if !verdict.opaque));
    assert_eq!((patrol.model.as_deref(), torn.failure.is_some()), (Some("patrol"), true));
}

#[test]
fn a_front_end_spells_the_terms_of_errors_and_warnings_itself() {
    let spelling = |term: &Term| (term.key != "secret-when").then(|| format!("<{}>", term.key));
    let mut request = Request::new(Task::Verify, [hall(), hall()]);
    request.terms.secret = Some(vec!["vault".into()]);
    let message = request.answer(&quiet()).unwrap_err().message().clone();
    assert_eq!(
        message.text,
        "--secret: there is no state `vault`; for a component's state, write --secret-when 'hall.vault'"
    );
    assert_eq!(message.spelt(&spelling).text, "<secret>: there is no state `vault`");

    // Nothing has to be called for a warning about an option that played no part.
    let warnings = Arc::new(Mutex::new(Vec::new()));
    let heard = Arc::clone(&warnings);
    let mut context = Context::new(move |warning: &Warning| {
        heard.lock().unwrap().push(warning.message.to_text().spell(&spelling))
    });
    context.read.dot.epsilon = Some(vec!["tau".into()]);
    let mut request = Request::new(Task::Verify, [hall()]);
    request.forms.files.outputs.style.legend = true;
    request.answer(&context).unwrap();
    let expected =
        ["<legend> is ignored, since no output is a figure", "<dot-epsilon>: `tau` makes no edge an ε move"];
    assert_eq!(*warnings.lock().unwrap(), expected);
}
