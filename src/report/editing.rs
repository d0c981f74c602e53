//! Editors by name and in words: their rules, their size, the verdict on them, and what they show.

use super::Words;
use crate::EventId;
use crate::answer::{
    Answer, Editing, EditorFault, EditorFaultKind, EditorVerdict, Emission, Finding, Status,
};
use crate::message::{Term, Text, counted, listed, remedy, shown, text};
use crate::opacity::Leak;
use crate::opacity::edit::{EditRules, Editor, Fault, Flaw};
use crate::plan::{Assessment, Named, NoEditor};
use crate::problem::Adversary;
use crate::terms::Observations;

/// How many edits a summary spells out.
const EDITS_LISTED: usize = 5;

impl Words<'_> {
    /// The problem as far as it bears on an editor, and the `rules` if there are any.
    pub fn editing_problem(self, rules: Option<&EditRules>, has_nearness: bool) -> String {
        let adversary = &self.problem.adversaries[0];
        let mut view = self.view(&Adversary { aware: true, ..adversary.clone() });
        view += if adversary.aware { "" } else { " The editor is not known." };
        let near = has_nearness.then(|| "The report must stay near the truth.".into());
        let terms: Vec<String> =
            rules.into_iter().flat_map(|rules| self.edit_rules(rules)).chain(near).collect();
        self.laid_out(&[view, terms.join(" ")]).trim_end().into()
    }

    fn edit_rules(self, rules: &EditRules) -> Vec<String> {
        let EditRules { insertable, erasable, replacements, max_insertions } = rules;
        let observations = Observations::of(self.problem);
        let list = |events: &[EventId]| match events.len() > 1 && events == observations.all() {
            true => "any event".into(),
            false => listed(observations.names(events)),
        };
        let bound = max_insertions.map(|most| format!(", at most {most} at a time")).unwrap_or_default();
        let mut sentences = vec![format!("May insert: {}{bound}.", list(insertable))];
        if !erasable.is_empty() {
            sentences.push(format!("May erase: {}.", list(erasable)));
        }
        if !replacements.is_empty() {
            let pair = |&(original, substitute): &(EventId, EventId)| {
                format!("{} by {}", observations.name(original), observations.name(substitute))
            };
            sentences.push(format!("May replace: {}.", listed(replacements.iter().map(pair))));
        }
        sentences
    }

    /// `events` as the adversary sees them.
    fn seen(self, events: &[EventId]) -> String {
        self.observation(&self.problem.adversaries[0], events)
    }

    /// `at the start`, or `after a b`.
    fn moment(self, input: &[EventId]) -> String {
        if input.is_empty() { "at the start".into() } else { format!("after {}", self.seen(input)) }
    }

    fn first_edits(self, editor: &Editor) -> impl Iterator<Item = String> {
        editor.edits().take(EDITS_LISTED).map(move |(state, observation, reply)| {
            let moment = self.moment(&editor.way_to(|other| other == state).unwrap_or_default());
            let edit = match &reply.emit[..] {
                [] => "is erased".into(),
                emit => format!("is shown as {}", self.seen(emit)),
            };
            format!("\n  {moment}, {} {edit}", self.seen(&[observation]))
        })
    }

    fn editor_leak(self, title: &str, leak: &Leak) -> String {
        format!(
            "{title} is sure that {}.\n  shown:    {}\n  run:      {}\n  estimate: {}",
            self.what_is_learnt(leak),
            self.seen(&leak.observation),
            self.run(&leak.run),
            self.set(&leak.estimate)
        )
    }

    fn editor_fault(self, flaw: Flaw, Fault { run, shown }: &Fault) -> (EditorFault, String) {
        let (kind, complaint) = match flaw {
            Flaw::Unanswered => (
                EditorFaultKind::Unanswered,
                "Incomplete: the editor has no answer to the last event of this run",
            ),
            Flaw::Implausible => (
                EditorFaultKind::Implausible,
                "Not plausible: the plant could never do what the editor shows",
            ),
            Flaw::Forbidden => (
                EditorFaultKind::Forbidden,
                "Outside the rules: they do not permit the answer to the last event of this run",
            ),
            Flaw::TooFar => (
                EditorFaultKind::TooFar,
                "Too far from the truth: no state that is reported is near the end of this run",
            ),
        };
        let adversary = &self.problem.adversaries[0];
        let fault = EditorFault {
            kind,
            run: self.event_names(run.events()),
            states: self.state_names(run.states()),
            shown: shown.iter().map(|&event| self.seen_as(adversary, event).into()).collect(),
        };
        (fault, format!("{complaint}.\n  shown:    {}\n  run:      {}", self.seen(shown), self.run(run)))
    }
}

pub(crate) fn editing(found: &Named<Result<(Editor, Assessment), NoEditor>>) -> Answer {
    let words = Words::of(found);
    let (editor, assessment) = match &found.value {
        Ok(found) => found,
        Err(reason) => return no_editor(words, reason),
    };
    let editing = Editing {
        exists: true,
        states: editor.states.len(),
        transitions: editor.replies().count(),
        edits: editor.edits().count(),
        publicly_safe: assessment.is_publicly_safe(),
        reason: None,
    };
    let safety = match &assessment.public {
        Some(None) => "It is safe whether or not the adversary knows it.".into(),
        None => {
            "It is safe against an adversary who does not know it. Against one who does, it was not judged."
                .into()
        }
        Some(Some(leak)) => format!(
            "It is safe only while it is not known.\nAn adversary who knew it, once shown {}, would be sure that {}.",
            words.seen(&leak.observation),
            words.what_is_learnt(leak)
        ),
    };
    let edits = match editing.edits {
        0 => "It changes nothing, since the plant is opaque as it is.".into(),
        count => {
            let rest = (count > EDITS_LISTED).then(|| format!("\n  and {} more", count - EDITS_LISTED));
            let lines: String = words.first_edits(editor).chain(rest).collect();
            format!("It edits an event in {}:{lines}", counted(count, "case"))
        }
    };
    let (states, transitions) =
        (counted(editing.states, "state"), counted(editing.transitions, "transition"));
    Answer::new(
        Finding::Editing(Box::new(editing)),
        format!("Editor: {states}, {transitions}. {safety}\n{edits}"),
    )
}

fn no_editor(words: Words, reason: &NoEditor) -> Answer {
    let (reason, advice) = match reason {
        NoEditor::LeaksAtOnce(leak) => (
            format!("No editor exists. Before it is shown anything, the adversary is sure that {}.", words.what_is_learnt(leak)),
            Text::default(),
        ),
        NoEditor::Unanswerable => (
            "No editor exists under these rules. However it answers, the plant can leave it without a safe answer.".into(),
            remedy!["\n", Term::MAY_ERASE, " and ", Term::MAY_REPLACE, " permit more edits, and a looser ", Term::NEAR, " more reports."],
        ),
    };
    let editing = Editing { reason: Some(reason.clone()), ..Editing::default() };
    Answer::new(Finding::Editing(Box::new(editing)), text![reason, advice])
}

/// The warning about an editor that keeps the secret by showing nothing, or that always could.
pub(crate) fn silence(words: Words, editor: &Editor, may_erase_all: bool) -> Option<Text> {
    let cause = match editor.way_to_silence() {
        Some(input) => format!("{} it shows nothing more, whatever the plant does", words.moment(&input)),
        None if may_erase_all && editor.edits().next().is_some() => {
            let text = "every event may be erased, so an editor could win by silence alone";
            return Some(text![text, keep_near()]);
        }
        None => return None,
    };
    Some(text!["the editor wins by silence: {cause}", keep_near()])
}

fn keep_near() -> Text {
    remedy!["; ", Term::NEAR, " can keep its report near the truth"]
}

pub(crate) fn editor_verdict(found: &Named<Assessment>) -> Answer {
    let (words, assessment) = (Words::of(found), &found.value);
    let (aware, private) = (found.problem.adversaries[0].aware, &assessment.private);
    let (faults, complaints): (Vec<_>, Vec<_>) =
        private.faults.iter().map(|(&flaw, fault)| words.editor_fault(flaw, fault)).unzip();
    let verdict = EditorVerdict {
        opaque: private.is_privately_safe() && assessment.leak(aware).is_none(),
        leak: assessment.leak(aware).map(|leak| words.leak(leak)),
        privately_safe: private.is_privately_safe(),
        publicly_safe: assessment.is_publicly_safe(),
        faults,
    };
    let finding = match (&private.leak, &assessment.public) {
        (Some(leak), _) => words.editor_leak("Not opaque: an adversary who does not know the editor", leak),
        _ if !verdict.privately_safe => "Not opaque: the editor cannot pass for the plant.".into(),
        (None, Some(Some(leak))) if aware => {
            words.editor_leak("Not opaque: an adversary who knows the editor", leak)
        }
        (None, Some(Some(leak))) => {
            words.editor_leak("Opaque only while the editor is not known: an adversary who knows it", leak)
        }
        (None, Some(None)) => {
            "Opaque: the adversary can never be sure of the secret, whether or not it knows the editor."
                .into()
        }
        (None, None) => {
            "Opaque while the editor is not known. Against an adversary who knows it, it was not judged."
                .into()
        }
    };
    let paragraphs: Vec<String> = [finding].into_iter().chain(complaints).collect();
    Answer::new(Finding::EditorVerdict(Box::new(verdict)), paragraphs.join("\n"))
}

/// The editor has been told of `event`, if of any.
pub(crate) fn emission(event: Option<&str>, status: Status, emit: Vec<String>) -> Answer {
    let complaint = match status {
        Status::Start | Status::Taken | Status::Changed => None,
        Status::Unseen => Some("the adversary does not see it"),
        Status::Impossible | Status::Disabled => Some("the editor has no answer to it here"),
        Status::Unknown => Some("the plant has no such event"),
    };
    let line = format!(
        "{}: {}show {}",
        shown(event.unwrap_or("start")),
        complaint.map(|complaint| format!("{complaint}, so nothing has changed; ")).unwrap_or_default(),
        if emit.is_empty() { "(nothing)".into() } else { shown(&emit.join(" ")).into_owned() }
    );
    let emission = Emission { event: event.map(Into::into), status, error: complaint.map(Into::into), emit };
    Answer::new(Finding::Emission(Box::new(emission)), line)
}
