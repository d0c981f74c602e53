//! `subobs synth`.

use std::path::PathBuf;

use anyhow::Result;
use subobserver::Task;
use subobserver::files::Addition;
use subobserver::opacity::{Method, Options};

use crate::cli::Status;
use crate::cli::asking::ask;
use crate::cli::flags::{LimitFlags, OutputFlags, ProblemFlags, one_of_explained};

const METHODS: [(&str, Method, &str); 4] = [
    ("subobserver", Method::Subobserver, "Refinement that splits estimates"),
    ("relabel", Method::Relabel, "Algorithms 1 and 2 of Moulton et al., 2022, as printed"),
    ("worklist", Method::Worklist, "Their Algorithm 3 as printed"),
    ("naive", Method::Naive, "Compute the observer, prune, and repeat"),
];

const FOR_ONE_SUPERVISOR: [&str; 8] =
    ["guards", "paths", "steps", "control_map", "add", "explain", "method", "show_disabled"];

#[derive(clap::Args)]
#[command(after_help = "Without -o, the supervisor is computed and only described.\n\n\
                        Examples:\n  subobs synth plant.xmd -o supervisor.xmd -o supervisor.svg\n  \
                        subobs synth plant.fsm --secret 4,7 --hidden u --explain")]
pub struct Synth {
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    supervisor: SupervisorFlags,
    /// Print the result's size as one JSON object
    #[arg(long, help_heading = "Output")]
    json: bool,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    add: AddFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Supervisor")]
struct SupervisorFlags {
    /// Give the smallest automaton with the same languages
    #[arg(long, hide_short_help = true)]
    minimize: bool,
    /// Give a small supervisor with the same closed loop
    #[arg(long, conflicts_with = "minimize")]
    reduce: bool,
    /// Name the states q/A, q/B, …, with a key to the estimates
    #[arg(long, conflicts_with_all = ["short_names", "modular", "out_dir"], hide_short_help = true)]
    letter_estimates: bool,
    /// Number the states 0, 1, 2, …
    #[arg(long, hide_short_help = true)]
    short_names: bool,
    /// Say why each of the first few events is disabled
    #[arg(long)]
    explain: bool,
    /// In figures, show the disabled events too, as --steps does
    #[arg(long, hide_short_help = true)]
    show_disabled: bool,
    /// Write each state's plant state, estimate and disabled events, as .csv or .json
    #[arg(long, value_name = "FILE", hide_short_help = true)]
    control_map: Option<PathBuf>,
    /// Draw each step from the plant to the supervisor into a folder, as SVG or in the format of --to
    #[arg(long, value_name = "DIR", hide_short_help = true)]
    steps: Option<PathBuf>,
    /// All but the default are there for comparison, and can fail
    #[arg(long, default_value = "subobserver", value_parser = one_of_explained(&METHODS), hide_short_help = true)]
    method: Method,
    /// The most rounds of an iteration that need not settle
    #[arg(long, value_name = "N", default_value_t = Options::default().max_rounds, hide_short_help = true)]
    max_rounds: usize,
    /// Write it as conditions, whatever its number of states
    #[arg(long, value_name = "FILE.json")]
    guards: Option<PathBuf>,
    /// Give a small supervisor for each block of components
    #[arg(long, conflicts_with_all = FOR_ONE_SUPERVISOR)]
    modular: bool,
    /// Write a file for each of a problem's [[supervisors]], or else as --modular does, in the format of --to [default: ides]
    #[arg(long, value_name = "DIR", conflicts_with_all = FOR_ONE_SUPERVISOR, hide_short_help = true)]
    out_dir: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Projects")]
struct AddFlags {
    /// Save the supervisor, laid out, into the plant's IDES workspace, folder or Supremica file
    #[arg(long, hide_short_help = true)]
    add: bool,
    /// What to call the added model [default: the plant's name, and "supervisor"; in Supremica, "supervisor"]
    #[arg(long, value_name = "NAME", requires = "add", hide_short_help = true)]
    name: Option<String>,
    /// Let --add replace a file or a supervisor of that name
    #[arg(long, requires = "add", hide_short_help = true)]
    force: bool,
}

impl Synth {
    pub fn run(self) -> Result<Status> {
        let (mut request, flags) = (self.problem.request(Task::Synthesize), self.supervisor);
        (request.solver.method, request.solver.max_rounds) = (flags.method, flags.max_rounds);
        let forms = &mut request.forms;
        (forms.minimize, forms.reduce) = (flags.minimize, flags.reduce);
        forms.modular = flags.modular || flags.out_dir.is_some();
        (forms.short_names, forms.letter_estimates) = (flags.short_names, flags.letter_estimates);
        forms.explain = flags.explain;
        forms.files = self.output.files(flags.steps.or(flags.out_dir).as_deref());
        (forms.files.guards, forms.files.control_map) = (flags.guards, flags.control_map);
        forms.files.show_disabled = flags.show_disabled;
        if self.add.add {
            let addition = forms.files.addition.insert(Addition::default());
            (addition.name, addition.force) = (self.add.name, self.add.force);
        }
        ask(&request, &self.problem.context(request.task, &self.limits, self.json), self.json)
    }
}
