//! Which editor is sought, and how far it is judged.

use std::sync::Arc;

use super::shortcuts::BUDGET;
use super::{Named, Planner};
use crate::Error;
use crate::limits::Meter;
use crate::message::{Result, Term, ensure, remedy, text};
use crate::opacity::edit::{self, Arena, EditRules, Editor, Judgement, Nearness};
use crate::opacity::{FlatProblem, Leak};
use crate::problem::StateNotion;

/// All that is known of an editor.
pub(crate) struct Assessment {
    pub private: Judgement,
    /// The leak to an adversary who knows the editor, if there is one. It is `None` where that was not decided.
    pub public: Option<Option<Leak>>,
}

impl Assessment {
    pub fn is_publicly_safe(&self) -> Option<bool> {
        self.public.as_ref().map(Option::is_none)
    }

    /// The leak that counts against an adversary who is `aware` of the editor, or is not.
    pub fn leak(&self, aware: bool) -> Option<&Leak> {
        self.private.leak.as_ref().or(self.public.as_ref().filter(|_| aware).and_then(Option::as_ref))
    }
}

/// Why there is no editor.
pub(crate) enum NoEditor {
    /// The secret is out before anything is shown.
    LeaksAtOnce(Leak),
    /// The plant wins the game.
    Unanswerable,
}

impl Planner {
    /// Refuses a problem that editors do not cover.
    pub fn require_editable(&self) -> Result<()> {
        ensure!(self.problem.adversaries.len() == 1, "an editor serves one adversary, and there are several");
        ensure!(
            self.problem.adversaries[0]
                .secrets
                .iter()
                .all(|secret| secret.is_under(StateNotion::CurrentState)),
            text![
                "editors cover only current-state opacity",
                remedy!["; ", Term::command("repair"), " covers every notion"]
            ]
        );
        ensure!(!self.context.engine.is_symbolic(), "the symbolic engine does not cover editors");
        Ok(())
    }

    /// An editor that the check has confirmed, or the proof that there is none. It fails if neither is found.
    pub fn find_editor(
        &self,
        rules: &EditRules,
        near: Option<&Nearness>,
    ) -> Result<Named<Result<(Editor, Assessment), NoEditor>>> {
        let (flat, meter, aware) = (self.flat("an editor")?, Meter::new(self.limits()), self.is_aware());
        let named = |found| Ok(self.named(Arc::clone(flat.states()), found));
        let confirmed = |editor: Editor| {
            let assessment = self.assess(&flat, &editor, Some(rules), near)?;
            if !assessment.private.holds() {
                let text = "the editor that was found fails its check; nothing was written. This is a bug: please report it";
                return Err(Error::no_answer(text));
            }
            Ok(assessment.leak(aware).is_none().then_some((editor, assessment)))
        };
        self.limits().during("synthesizing", || {
            let arena = Arena::new(flat.problem(), rules, near, &meter)?;
            if aware
                && let Some(editor) = edit::copying_editor(&arena, &meter)?
                && let Some(found) = confirmed(editor)?
            {
                return named(Ok(found));
            }
            let Some(editor) = edit::private_editor(&arena, &meter)? else {
                let mute = Editor { states: vec![Default::default()] };
                let leak = edit::check(flat.problem(), &mute, None, None, &meter)?.leak;
                return named(Err(leak.map_or(NoEditor::Unanswerable, NoEditor::LeaksAtOnce)));
            };
            named(Ok(confirmed(editor)?.ok_or_else(undecided)?))
        })
    }

    /// Without `rules`, any edit is permitted.
    pub fn judge_editor(
        &self,
        editor: &Editor,
        rules: Option<&EditRules>,
        near: Option<&Nearness>,
    ) -> Result<Named<Assessment>> {
        let flat = self.flat("an editor")?;
        Ok(self.named(Arc::clone(flat.states()), self.assess(&flat, editor, rules, near)?))
    }

    fn is_aware(&self) -> bool {
        self.problem.adversaries[0].aware
    }

    fn assess(
        &self,
        flat: &FlatProblem,
        editor: &Editor,
        rules: Option<&EditRules>,
        near: Option<&Nearness>,
    ) -> Result<Assessment> {
        self.limits().during("checking the editor", || {
            let private = edit::check(flat.problem(), editor, rules, near, &Meter::new(self.limits()))?;
            let leak = |planner: &Self| {
                Ok(edit::public_leak(flat.problem(), editor, &private, &Meter::new(planner.limits()))?)
            };
            let public = match (private.is_total(), self.is_aware()) {
                (false, _) => None,
                (true, true) => Some(leak(self)?),
                // It was not asked for, but whoever relies on the editor staying unknown should be told.
                (true, false) => self.attempt(BUDGET, leak)?,
            };
            Ok(Assessment { private, public })
        })
    }
}

fn undecided() -> Error {
    Error::no_answer(text![
        "no editor was found that is safe against an adversary who knows it, but it is not proven that there is none. \
         There is one against an adversary who does not",
        remedy![": ", Term::UNAWARE, " gives it"]
    ])
}
