//! [`Task::Control`](super::Task::Control): an event comes in, and the events to disable go out.

use super::{Kept, Request, restate, warn_of_empty_secrets};
use crate::answer::Status;
use crate::files::Input;
use crate::limits::Meter;
use crate::message::{Result, Term, ensure, remedy, text};
use crate::opacity::Step;
use crate::opacity::symbolic::Policy;
use crate::plan::{Online, Planner};
use crate::support::look_up;
use crate::terms::{GONE, Instance, Statement, lost_transitions};
use crate::{Answer, Context, ErrorKind, EventId, Limits, report};

/// A supervisor that follows one run.
pub struct Controller {
    pub(super) instance: Instance,
    /// Those that it follows, if they were given.
    pub(super) policies: Option<Vec<Policy>>,
    /// `None` once a change of the plant has left no supervisor.
    online: Option<Online>,
}

impl Request {
    pub(super) fn control(&self, context: &Context) -> Result<(Answer, Kept)> {
        let statement = Statement::merge(&self.terms, context)?;
        let reads_standard_input =
            statement.reads_standard_input() || self.supervisors.iter().any(Input::is_standard_input);
        ensure!(!reads_standard_input, "standard input is for the events, so each model must be a file");
        let instance = statement.pose(context)?;
        let supervisors = instance.supervisors_in(&self.supervisors, context)?;
        context.warn_of_unused_epsilon()?;
        let problem = restate(&instance, None, context)?;
        let (instance, policies) = instance.under(&supervisors, context)?;
        let (controller, answer) =
            Controller::start(instance, Some(policies).filter(|all| !all.is_empty()), context)?;
        Ok((
            Answer { problem, ..answer },
            controller.map_or(Kept::Nothing, |controller| Kept::Control(Box::new(controller))),
        ))
    }
}

impl Controller {
    /// Gives the controller, unless there is no supervisor, and the first answer. The `policies` are followed,
    /// and not judged.
    pub(crate) fn start(
        instance: Instance,
        policies: Option<Vec<Policy>>,
        context: &Context,
    ) -> Result<(Option<Self>, Answer)> {
        ensure!(
            policies.is_some() || instance.problem.sites.is_empty(),
            text![
                "online control computes one supervisor, and the problem has [[supervisors]]",
                remedy!["; synthesize them, and follow them with ", Term::SUPERVISOR]
            ]
        );
        let planner = Planner::new(instance.problem.clone(), context);
        let outcome = match &policies {
            Some(policies) => Ok(planner.follow(policies.clone())?),
            None => warn_of_empty_secrets(&instance, &planner, context).and_then(|()| planner.control())?,
        };
        Ok(match outcome {
            Ok(online) => {
                let answer = report::decision(&online.decision(), None, Status::Start);
                (Some(Self { instance, policies, online: Some(online) }), answer)
            }
            Err(reason) => (None, report::no_supervisor(&reason)),
        })
    }

    /// Tells the supervisor that it has seen the event that `line` names, or of the change that it reports. A blank
    /// line that is no event's name gets no answer. If a limit is reached, nothing has changed.
    pub fn step(&mut self, line: &str, limits: &Limits) -> Result<Option<Answer>> {
        let is_exact = self.instance.problem.alphabet().find_event(line).is_some();
        let name = if is_exact { line } else { line.trim() };
        let event = self.find_event(name);
        let Some(online) = &mut self.online else {
            return Ok(Some(report::control_is_lost(&self.instance.problem)));
        };
        let status = match event.map(|event| online.step(event, limits)).transpose()? {
            None if name.is_empty() => return Ok(None),
            None if let Some(what) = name.strip_prefix(GONE) => {
                let (problem, product) = (&self.instance.problem, online.changeable_plant()?);
                let lost = match lost_transitions(what, problem.network(), product, &Meter::new(limits)) {
                    Err(error) if !matches!(error.kind(), ErrorKind::Limit(_)) => {
                        return Ok(Some(report::unknown_change(&online.decision(), name, &error)));
                    }
                    lost => lost?,
                };
                self.online = online.without(&lost, limits)?;
                let reply =
                    |online: &Online| report::decision(&online.decision(), Some(name), Status::Changed);
                return Ok(Some(
                    self.online.as_ref().map_or_else(|| report::control_is_lost(problem), reply),
                ));
            }
            None => Status::Unknown,
            Some(Step::Taken) => Status::Taken,
            Some(Step::Disabled) => Status::Disabled,
            Some(Step::Unseen) => Status::Unseen,
            Some(Step::Impossible) => Status::Impossible,
        };
        Ok(Some(report::decision(&online.decision(), Some(name), status)))
    }

    /// A name in LaTeX may be typed plainly, but one event is no pattern.
    fn find_event(&self, name: &str) -> Option<EventId> {
        let alphabet = self.instance.problem.alphabet();
        let names = alphabet.events().map(|event| (event, alphabet.event(event).name.as_str().into()));
        let may_be_plain = !name.is_empty() && !name.contains('*');
        alphabet.find_event(name).or_else(|| look_up(name, names).ok()?.pop().filter(|_| may_be_plain))
    }
}
