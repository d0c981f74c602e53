//! A supervisor's size and decisions by name, and in words.

use std::collections::BTreeMap;

use super::Words;
use crate::Count;
use crate::answer::{Answer, Finding, Module, Route, Synthesis};
use crate::files::Counts;
use crate::message::{NAMES_LISTED, Term, Text, counted, listed, remedy, shown, text};
use crate::opacity::cost::Cost;
use crate::opacity::{Guarantee, Verdict};
use crate::plan::{Examples, FoundSupervisor, Named, Rules};
use crate::problem::Problem;

/// The states of a supervisor that can be read as it is, and of one that can still be reduced.
const READABLE: usize = 20;
const REDUCIBLE: usize = 1_000_000;
/// More rules than this would push the answer off the screen.
const MOST_RULES: usize = 20;

/// A supervisor, and what has been made of it.
pub(crate) struct Supervision<'a> {
    /// The problem as the user has it.
    pub whole: &'a Problem,
    pub solution: &'a FoundSupervisor,
    pub examples: &'a [Named<Examples>],
    /// Whether the examples come with their reasons, and so are shown in place of the rules.
    pub explains: bool,
    pub rules: &'a [Rules],
    pub cost: &'a Cost,
    /// The size of its automaton, if that has been built.
    pub built: Option<Counts>,
    pub is_reduced: bool,
    pub modules: Vec<Module>,
    pub modules_were_asked_for: bool,
}

pub(crate) fn impossibility(reason: &Named<Verdict>) -> Answer {
    let (reason, zero) = (Words::of(reason).why_impossible(&reason.value), || Some(Count::default()));
    let (states, transitions, estimates, disablements) = (zero(), zero(), zero(), zero());
    let synthesis = Synthesis {
        states,
        transitions,
        estimates,
        disablements,
        reason: Some(reason.clone()),
        ..Synthesis::default()
    };
    Answer::new(Finding::Synthesis(Box::new(synthesis)), super::repair::with_remedies(reason))
}

pub(crate) fn guarantee_in_words(guarantee: Guarantee) -> &'static str {
    match guarantee {
        Guarantee::Largest => "It allows the largest safe behaviour.",
        Guarantee::Maximal => "It allows a maximal safe behaviour: none is larger, though others may differ.",
        Guarantee::LocallyMaximal => {
            "No single further event can be enabled safely, though several together might."
        }
        Guarantee::Safe => "It is safe, but a more permissive one may exist.",
    }
}

/// The components of `whole` that `part` lacks.
pub(super) fn set_aside(whole: &Problem, part: &Problem) -> Vec<String> {
    let mut kept = part.network().names().iter().peekable();
    whole.network().names().iter().filter(|name| kept.next_if_eq(name).is_none()).cloned().collect()
}

pub(super) fn set_aside_in_words(whole: &Problem, part: &Problem) -> Option<String> {
    let names = part.plant.is_part.then(|| listed(set_aside(whole, part)))?;
    Some(format!("These components have no bearing on the problem, and were set aside: {names}."))
}

impl Supervision<'_> {
    pub fn answer(self) -> Answer {
        let data = self.data();
        let mut lines: Vec<Text> = match data.route {
            Route::Whole | Route::Part | Route::Bound => self.size_in_words(&data),
            Route::Unneeded => {
                vec!["The plant is fine as it is, so the largest supervisor disables nothing.".into()]
            }
            Route::Modules | Route::Decentralized => self.modules_in_words(&data),
        };
        if let Some(counts) = self.built.filter(|_| self.solution.modules().is_some()) {
            lines.push(text![
                "As one automaton, which leaves to the plant what the plant does anyway: {counts}."
            ]);
        }
        lines.extend(set_aside_in_words(self.whole, &self.solution.problem).map(Text::from));
        lines.extend((data.route == Route::Bound).then(|| self.bound_in_words()));
        if data.route == Route::Part && self.built.is_some() {
            lines.push("Their events are self-loops in the automaton, so compose it with the plant.".into());
        }
        if !self.modules_were_asked_for && !self.solution.is_whole() {
            lines.push("The whole plant has too many estimates to count.".into());
        }
        let disables_nothing = data.disablements.as_ref().is_some_and(|count| count.is_at_most(0));
        if !disables_nothing {
            lines.extend(Words::before_solving(self.whole).cost(self.cost));
            if self.cost.has_secret_run == [Some(false), Some(true)] {
                let last = lines.pop().unwrap_or_default();
                lines.push(super::repair::with_remedies(last));
            }
        }
        if !self.modules_were_asked_for && data.route != Route::Unneeded {
            lines.extend(self.disablements_in_words(data.disablements.as_ref()));
        }
        Answer::new(Finding::Synthesis(Box::new(data)), Text::join(lines, "\n"))
    }

    fn data(&self) -> Synthesis {
        let solution = self.solution;
        let route = match solution.modules() {
            Some([]) if !self.modules_were_asked_for => Route::Unneeded,
            Some(_) => Route::Modules,
            None if solution.sharper_sight.is_some() => Route::Bound,
            None if solution.is_whole() => Route::Whole,
            None => Route::Part,
        };
        let totals = solution.totals().filter(|_| solution.is_whole());
        let disables_nothing =
            route == Route::Unneeded || solution.totals().is_some_and(|own| own.disablements.is_at_most(0));
        let by_name = |examples: &Named<Examples>| -> Vec<_> {
            let words = Words::of(examples);
            match &examples.value {
                Examples::States(cases) => cases.iter().map(|case| words.disablement_by_name(case)).collect(),
                Examples::Conditions(bans) => bans.iter().map(|ban| words.ban_by_name(ban)).collect(),
            }
        };
        let unreduced = totals.as_ref().map(|totals| totals.states.clone());
        Synthesis {
            exists: true,
            states: self.built.map(|built| built.states.into()).or_else(|| unreduced.clone()),
            transitions: (self.built.map(|built| built.transitions.into()))
                .or_else(|| Some(totals.as_ref()?.transitions.clone())),
            estimates: totals.as_ref().and_then(|totals| totals.estimates.clone()),
            guarantee: Some(solution.guarantee()),
            disablements: totals.map(|totals| totals.disablements).or(disables_nothing.then(Count::default)),
            first_disablements: self.examples.iter().flat_map(by_name).collect(),
            kept: Some(Words::before_solving(self.whole).kept(self.cost)),
            route,
            set_aside: set_aside(self.whole, &solution.problem),
            reduced_from: unreduced.filter(|_| self.is_reduced),
            supervisors: (route == Route::Modules).then(|| self.modules.clone()),
            conflict: None,
            reason: None,
        }
    }

    fn size_in_words(&self, data: &Synthesis) -> Vec<Text> {
        let guarantee = guarantee_in_words(self.solution.guarantee());
        let (Some(states), Some(transitions)) = (&data.states, &data.transitions) else {
            return vec![text!["There is a supervisor. {guarantee}"]];
        };
        let more = match (&data.reduced_from, &data.estimates) {
            (Some(states), _) => format!(", reduced from {}", counted(states, "state")),
            (None, Some(estimates)) => format!(", {}", counted(estimates, "estimate")),
            (None, None) => String::new(),
        };
        let size = format!(
            "Supervisor: {}, {}{more}. {guarantee}",
            counted(states, "state"),
            counted(transitions, "transition")
        );
        let could_shrink = !self.is_reduced && !states.is_at_most(READABLE) && states.is_at_most(REDUCIBLE);
        let hint = could_shrink.then(|| {
            remedy!["\nWith ", Term::REDUCE, ", the same control usually fits in far fewer states."]
        });
        vec![text![size, hint.unwrap_or_default()]]
    }

    fn bound_in_words(&self) -> Text {
        let (words, still_hidden) =
            (Words::before_solving(&self.solution.problem), &self.solution.problem.first_watcher().hidden);
        let fact = match still_hidden[..] {
            [] => "It keeps the secret even if every hidden event is seen".into(),
            _ => format!(
                "It keeps the secret even if only these events are hidden: {}",
                words.event_list(still_hidden)
            ),
        };
        let exact =
            remedy!["; ", Term::ENGINE.set_to("shapes"), " seeks the largest, however long that takes"];
        text![fact, if self.solution.guarantee() == Guarantee::Safe { exact } else { Text::default() }, "."]
    }

    fn modules_in_words(&self, data: &Synthesis) -> Vec<Text> {
        let (modules, guarantee) =
            (data.supervisors.as_deref().unwrap_or_default(), self.solution.guarantee());
        let quality = match (modules.len(), guarantee) {
            (1, _) => guarantee_in_words(guarantee),
            (_, Guarantee::Largest) => "Together they allow the largest safe behaviour.",
            _ => "Together they are safe, but a more permissive supervisor may exist.",
        };
        let line = |Module { name, components, states, transitions }: &Module| {
            let counts = Counts { states: *states, transitions: *transitions };
            format!("  {}: {counts}, for {}", shown(name), listed(components))
        };
        let rest = modules.len().saturating_sub(NAMES_LISTED);
        let heading = format!("{}. {quality}", counted(modules.len(), "supervisor"));
        let lines = [heading].into_iter().chain(modules.iter().take(NAMES_LISTED).map(line));
        lines.chain((rest > 0).then(|| format!("  and {rest} more"))).map(Text::from).collect()
    }

    fn disablements_in_words(&self, count: Option<&Count>) -> Vec<Text> {
        if count.is_some_and(|count| count.is_at_most(0)) {
            return vec!["It disables nothing.".into()];
        }
        let cases = if self.explains { self.explained_cases() } else { Vec::new() };
        if cases.is_empty() {
            return self.rules_in_words(count);
        }
        let heading = match count {
            Some(count) => format!("It disables an event in {}:", counted(count, "case")),
            None if self.solution.modules().is_some() => {
                "It disables events in cases such as these, where an estimate is of one block:".into()
            }
            None => "It disables events in cases such as:".into(),
        };
        let rest = count.map(|count| count.less(&cases.len().into())).filter(|rest| !rest.is_at_most(0));
        let rest = rest.map(|rest| {
            text!["  and {rest} more", remedy!["; ", Term::CONTROL_MAP.taking("FILE.csv"), " lists them all"]]
        });
        [heading].into_iter().chain(cases).map(Text::from).chain(rest).collect()
    }

    fn explained_cases(&self) -> Vec<String> {
        let cases = |examples: &Named<Examples>| match &examples.value {
            Examples::States(cases) => {
                cases.iter().map(|case| Words::of(examples).disablement(case)).collect()
            }
            Examples::Conditions(_) => Vec::new(),
        };
        self.examples.iter().flat_map(cases).collect()
    }

    fn rules_in_words(&self, count: Option<&Count>) -> Vec<Text> {
        let (mut by_event, mut are_complete) =
            (BTreeMap::<String, Vec<String>>::new(), !self.rules.is_empty());
        let mut of_sets = self.examples.iter().filter(|_| self.rules.is_empty()).collect::<Vec<_>>();
        for rules in self.rules {
            match rules {
                Rules::OfStates(rules) => {
                    let words = Words::of(rules);
                    rules.value.iter().for_each(|rule| {
                        by_event.entry(words.event_name(rule.event)).or_default().push(words.rule(rule))
                    });
                }
                Rules::OfSets(examples) => of_sets.push(examples),
            }
        }
        for examples in of_sets {
            let (words, Examples::Conditions(bans)) = (Words::of(examples), &examples.value) else {
                continue;
            };
            bans.iter().for_each(|ban| {
                by_event.entry(words.event_name(ban.event)).or_default().push(words.ban(ban))
            });
            are_complete = false;
        }
        let lost =
            Words::before_solving(self.whole).event_names(self.cost.lost_events.iter().flatten().copied());
        let rest = by_event.len().saturating_sub(MOST_RULES);
        let line = |(event, rules): (String, Vec<String>)| {
            format!(
                "  {}: {}",
                shown(&event),
                if lost.contains(&event) { "never".into() } else { rules.join("; ") }
            )
        };
        let cases = count
            .map(|count| format!(" in {}", counted(count, "case")))
            .unwrap_or_else(|| " in some cases".into());
        let heading = match (by_event.is_empty(), are_complete) {
            (true, _) => format!("It disables an event{cases}."),
            (false, true) if by_event.len() == 1 => format!("It disables an event{cases}, by this rule:"),
            (false, true) => format!("It disables an event{cases}, by these rules:"),
            (false, false) => format!("It disables an event{cases}, by rules such as:"),
        };
        let lines = [heading].into_iter().chain(by_event.into_iter().take(MOST_RULES).map(line));
        lines
            .chain((rest > 0).then(|| format!("  and rules for {}", counted(rest, "more event"))))
            .map(Text::from)
            .collect()
    }
}
