//! Reading a problem in either format.

use std::path::Path;

use strongline_model::{Boundary, Control, DefectKind, Interval, Number, Problem, Request, Timeline};

use crate::names::suggestion;
use crate::reporter::Reporter;
use crate::text::{Text, is_blank};
use crate::{Diagnostic, ReadError, Severity, Source, ddl, json, limits};

/// Changes to a problem as its files state it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    /// Replaces the horizon. Observations stay as they are: one that DDL ends by the file's horizon still ends there.
    pub horizon: Option<Number>,
    /// Replaces the boundary mode.
    pub boundary: Option<Boundary>,
    /// Values whose end becomes uncontrollable: `Timeline.Value`, or `Value` for every timeline that has it.
    pub uncontrollable: Vec<String>,
}

/// How to read a [`Request`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct RequestOptions {
    pub(crate) changes: ReadOptions,
    pub(crate) optional_goals: bool,
    pub(crate) domain_will_do: bool,
}

impl RequestOptions {
    /// Whether each goal of a PDL file that has no reward gets the reward 1.
    pub fn optional_goals(self, optional_goals: bool) -> Self {
        Self { optional_goals, ..self }
    }

    /// Whether a DDL domain may come alone, to be checked. It gives a problem with no facts.
    pub fn domain_will_do(self, domain_will_do: bool) -> Self {
        Self { domain_will_do, ..self }
    }
}

impl From<ReadOptions> for RequestOptions {
    fn from(changes: ReadOptions) -> Self {
        Self { changes, ..Self::default() }
    }
}

/// A language for problems.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One JSON document.
    Json,
    /// A DDL domain and a PDL problem.
    Ddl,
}

/// A problem that was read. It has no [defects](Problem::defects).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loaded {
    /// The problem.
    pub problem: Problem,
    /// Warnings and notes on how the files were read. [`lint`](crate::lint) gives those on the model.
    pub warnings: Vec<Diagnostic>,
    /// The language that it was in.
    pub format: Format,
}

/// A request that was read. It has no [defects](Request::defects).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LoadedRequest {
    /// The problem and its rewards.
    pub request: Request,
    /// Warnings and notes on how the files were read. [`lint`](crate::lint) gives those on the model.
    pub warnings: Vec<Diagnostic>,
    /// The language that it was in.
    pub format: Format,
}

/// Reads one JSON document, or a domain and a problem in either order or in one source. The content tells which.
pub fn read_request(sources: &[Source], options: &RequestOptions) -> Result<LoadedRequest, ReadError> {
    read(sources, options, |_, _| {})
}

/// Like [`read_request`], for files that a [`Problem`] can hold: a reward is an error.
pub fn read_problem(sources: &[Source], options: &ReadOptions) -> Result<Loaded, ReadError> {
    read_bare(sources, &options.clone().into())
}

/// Like [`read_problem`], for checking a model: a DDL domain may come alone, and gives a problem with no facts.
pub fn read_problem_or_domain(sources: &[Source], options: &ReadOptions) -> Result<Loaded, ReadError> {
    read_bare(sources, &RequestOptions::from(options.clone()).domain_will_do(true))
}

fn read_bare(sources: &[Source], options: &RequestOptions) -> Result<Loaded, ReadError> {
    let LoadedRequest { request, warnings, format } = read(sources, options, |request, reporter| {
        if let Some(goal) = request.optional_goals().first() {
            let message = format!("`{}` has a reward, which a `Problem` cannot hold", goal.name);
            reporter
                .report(Severity::Error, goal.origin.as_ref(), message)
                .help("read it with `read_request` or `read_request_files`");
        }
    })?;
    Ok(Loaded { problem: request.into_problem(), warnings, format })
}

fn read(
    sources: &[Source],
    options: &RequestOptions,
    vet: impl FnOnce(&Request, &mut Reporter),
) -> Result<LoadedRequest, ReadError> {
    let mut reporter = Reporter::default();
    let texts: Vec<Text> = sources.iter().filter_map(|source| Text::decode(source, &mut reporter)).collect();
    let format = if texts.iter().any(is_json) { Format::Json } else { Format::Ddl };
    let read = match (format, texts.as_slice()) {
        _ if reporter.errors() > 0 => None,
        (Format::Json, [_]) if options.optional_goals => {
            let message = "only the goals of a PDL file can be made optional as they stand";
            reporter.report(Severity::Error, None, message).help("in JSON, give each optional fact a \"reward\"");
            None
        }
        (Format::Json, [text]) => json::read_problem(text, &mut reporter),
        (Format::Ddl, [_, ..]) => ddl::read_problem(&texts, options, &mut reporter),
        _ => {
            let message = format!("expected one JSON file, or DDL and PDL files, and found {} files", texts.len());
            reporter.report(Severity::Error, None, message).help("a JSON problem stands alone");
            None
        }
    };
    let read = read.filter(|_| reporter.errors() == 0).map(|(mut problem, rewards)| {
        apply(&options.changes, &mut problem, &mut reporter);
        let request = rewards.into_request(problem);
        check(&request, &mut reporter);
        vet(&request, &mut reporter);
        request
    });
    reporter.finish(&texts, read).map(|(request, warnings)| LoadedRequest { request, warnings, format })
}

/// Reads the request in the files at `paths` as it stands, and leaves out the warnings.
pub fn read_request_files<P: AsRef<Path>>(paths: impl IntoIterator<Item = P>) -> Result<Request, ReadError> {
    let sources: Vec<Source> = paths.into_iter().map(Source::from_path).collect::<Result<_, _>>()?;
    Ok(read_request(&sources, &RequestOptions::default())?.request)
}

/// Like [`read_request_files`], for files that a [`Problem`] can hold: a reward is an error.
pub fn read_files<P: AsRef<Path>>(paths: impl IntoIterator<Item = P>) -> Result<Problem, ReadError> {
    let sources: Vec<Source> = paths.into_iter().map(Source::from_path).collect::<Result<_, _>>()?;
    Ok(read_problem(&sources, &ReadOptions::default())?.problem)
}

/// The name decides only where the content is neither, so that the errors are those of the language meant.
fn is_json(text: &Text) -> bool {
    let named_json = Path::new(&*text.file).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
    text.content.trim_start_matches(is_blank).starts_with(['{', '[']) || (named_json && !ddl::begins(text))
}

fn apply(options: &ReadOptions, problem: &mut Problem, reporter: &mut Reporter) {
    if let Some(horizon) = &options.horizon {
        problem.horizon = horizon.clone();
    }
    problem.boundary = options.boundary.unwrap_or(problem.boundary);
    for wanted in &options.uncontrollable {
        let mut found = false;
        for timeline in &mut problem.timelines {
            let qualified = wanted.strip_prefix(&timeline.name).and_then(|rest| rest.strip_prefix('.'));
            for value in
                timeline.values.iter_mut().filter(|value| value.name == *wanted || qualified == Some(&value.name))
            {
                value.end = Control::Uncontrollable;
                found = true;
            }
        }
        if !found {
            let known: Vec<String> = problem.timelines.iter().flat_map(qualified_values).collect();
            let message = format!("cannot mark `{wanted}` uncontrollable: there is no such value");
            reporter.report(Severity::Error, None, message).help(suggestion(wanted, known.iter().map(String::as_str)));
        }
    }
}

fn qualified_values(timeline: &Timeline) -> impl Iterator<Item = String> {
    timeline.values.iter().map(|value| format!("{}.{}", timeline.name, value.name))
}

fn check(request: &Request, reporter: &mut Reporter) {
    let problem = request.problem();
    let excesses: Vec<_> =
        problem.timelines.iter().filter_map(|timeline| Some((timeline, excess(timeline)?))).collect();
    for (timeline, excess) in &excesses {
        let message = format!("the observations of `{}` are past the limit of {excess}", timeline.name);
        reporter.report(Severity::Error, timeline.origin.as_ref(), message);
    }
    if excesses.is_empty() {
        for defect in request.defects() {
            let diagnostic = reporter.report(Severity::Error, defect.origin.as_ref(), defect.to_string());
            remedy(&defect.kind).into_iter().for_each(|remedy| diagnostic.help(remedy));
        }
    }
}

/// The limit that the observations of `timeline` pass. Their times are summed, and sums of fractions can grow.
fn excess(timeline: &Timeline) -> Option<String> {
    const DENOMINATOR: &str = "1e400";
    let observations = timeline.observations()?;
    if observations.len() > limits::TOKENS {
        return Some(format!("{} tokens", limits::TOKENS));
    }
    let largest: Number = DENOMINATOR.parse().ok()?;
    let windows = observations.iter().flat_map(|seen| [&seen.end, &seen.duration, &timeline[seen.value].duration]);
    let mut common = Number::ONE;
    for bound in windows.flat_map(|Interval { low, high }| [low, high]).flatten().filter(|bound| !bound.is_integer()) {
        common = (bound * &common).denominator() * common;
        if common > largest {
            return Some(format!("{DENOMINATOR} on their common denominator"));
        }
    }
    None
}

fn remedy(kind: &DefectKind) -> Option<&'static str> {
    Some(match kind {
        DefectKind::NoOutcome => {
            "each observation starts where the one before ends, from time 0; widen a window or a duration"
        }
        DefectKind::OverlappingNeedsInside => "set the boundary mode to `inside`, or make the timeline sequential",
        DefectKind::EffectDoesNotFit(_) => {
            "a renewable resource takes requirements, and a consumable one consumptions and productions"
        }
        DefectKind::GivenOutsideFact => "make the pattern exclusive instead",
        DefectKind::TiedInAssumption => "make the pattern ordinary, or move it to a rule that is not assumed",
        DefectKind::UseWithinUse => "put the use in a rule on one of the tokens that this rule demands",
        DefectKind::NegativeDuration(_) => "write 0 as the lower bound",
        DefectKind::TooManyBounds { .. } => "remove the last bound",
        DefectKind::ReservedName | DefectKind::RepeatedName(_) => "choose another name",
        DefectKind::NoValues => "declare at least one value",
        DefectKind::NestedReward => "remove one of the two rewards",
        DefectKind::RewardsTooFine => "round the rewards to fewer digits",
        _ => return None,
    })
}
