//! Reads the plan in a result, of which only the values, arguments and commanded times are needed.

use strongline_model::{
    Boundary, FullPlan, Number, OptionalGoal, Plan, Problem, Request, Timeline, TimelineId, TimelineKind, TimelinePlan,
    Token, Value,
};

use super::fields::Fields;
use super::problem::{check_format, constants};
use super::tree::Node;
use super::write_result::RESULT_KEYS;
use super::{RESULT_FORMAT, commands, dropped, read_document, uses};
use crate::reporter::Reporter;
use crate::resolve::{self, Catalog};
use crate::{Diagnostic, ReadError, Source, limits};

/// A plan that was read. It has the shape that its problem demands, but need not be strong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LoadedPlan {
    /// The plan, with the tokens of observed timelines filled in.
    pub plan: Plan,
    /// The same, with any uses that a [`Plan`] cannot hold.
    pub full: FullPlan,
    /// The optional goals that it drops. It is a plan for the request [without](Request::without) them.
    pub dropped: Vec<OptionalGoal>,
    /// The names of required facts and goals that the result says it drops. With any, the plan is not valid.
    pub dropped_required: Vec<String>,
    /// The horizon that the result says the plan is for, which may not be the problem's.
    pub horizon: Option<Number>,
    /// Whether that horizon was itself searched for, as the least that has a plan.
    pub is_minimized: bool,
    /// The boundary mode that the result says the plan is for.
    pub boundary: Option<Boundary>,
    /// Warnings on how the file was read.
    pub warnings: Vec<Diagnostic>,
}

/// Reads the plan in a result for `problem`, which must have no [defects](Problem::defects).
///
/// It refuses one whose uses a [`Plan`] cannot hold. [`read_full_plan`] reads any.
pub fn read_plan(source: &Source, problem: &Problem) -> Result<LoadedPlan, ReadError> {
    read(source, problem, None, false)
}

/// [`read_plan`], for a plan with any kind of use. [`LoadedPlan::full`] has them all.
pub fn read_full_plan(source: &Source, problem: &Problem) -> Result<LoadedPlan, ReadError> {
    read(source, problem, None, true)
}

/// [`read_full_plan`], for a plan that may drop goals of `request`, which must have no [defects](Request::defects).
pub fn read_plan_for(source: &Source, request: &Request) -> Result<LoadedPlan, ReadError> {
    read(source, request.problem(), Some(request), true)
}

fn read(
    source: &Source,
    problem: &Problem,
    request: Option<&Request>,
    takes_any_use: bool,
) -> Result<LoadedPlan, ReadError> {
    let (loaded, warnings) = read_document(source, |root, reporter| {
        let fields = root.open_object("a result", RESULT_KEYS, reporter)?;
        let sections = root.open_object("a result", &["optimum", "dropped"], reporter)?;
        check_heading(&fields, reporter)?;
        let horizon =
            fields.get("horizon").and_then(|node| resolve::horizon(node.number(reporter)?, &node.origin, reporter));
        let boundary =
            fields.choice("boundary", "a boundary mode", &Boundary::ALL.map(|mode| (mode.name(), mode)), reporter);
        let (dropped, dropped_required) = dropped::read(&sections.names("dropped", reporter), request, reporter);
        let kept = request.filter(|_| !dropped.is_empty()).map(|request| request.without(&dropped));
        let problem = kept.as_ref().map_or(problem, Request::problem);
        let catalog = Catalog::of(problem);
        let plan = timelines(fields.required("timelines", reporter)?, &catalog, reporter)?;
        // The owners of uses are named as in the problem that the plan was made for, and this may be another.
        let listed = fields.get("uses").filter(|_| dropped_required.is_empty());
        let full = match listed.and_then(|node| uses::read(node, &catalog, &plan, reporter)) {
            Some(uses) => FullPlan::new(plan, uses),
            None => Plan { uses: None, ..plan }.into(),
        };
        let plan = Plan::clone(&full);
        if let Some(uses) =
            fields.get("uses").filter(|_| !takes_any_use && full.timed_uses().is_some() && plan.uses.is_none())
        {
            reporter
                .error(&uses.origin, "a `Plan` cannot hold a use that runs `from` one point `until` another")
                .help("read it with `read_full_plan`");
        }
        if let Some(listed) = fields.get("commands").filter(|_| reporter.errors() == 0) {
            commands::compare(listed, problem, &plan, reporter);
        }
        let optimum = sections.get("optimum").and_then(|node| node.open_object("an optimum", &["objective"], reporter));
        let objective = optimum.and_then(|optimum| optimum.get("objective")?.name(reporter));
        let is_minimized = objective.is_some_and(|objective| objective.is("horizon"));
        Some(LoadedPlan {
            plan,
            full,
            dropped,
            dropped_required,
            horizon,
            is_minimized,
            boundary,
            warnings: Vec::new(),
        })
    })?;
    Ok(LoadedPlan { warnings, ..loaded })
}

/// Commands add sections to a result, so an unknown key is pointed out only where it looks like a slip.
fn check_heading(fields: &Fields, reporter: &mut Reporter) -> Option<()> {
    check_format(fields, RESULT_FORMAT, reporter)?;
    for (key, near) in fields.unknown_keys().take(limits::WARNINGS).filter_map(|key| Some((key, fields.nearest(key)?)))
    {
        reporter
            .warning(&key.origin, format!("the section `{}` is not read", key.text))
            .help(format!("did you mean `{near}`?"));
    }
    match fields.get("verdict").and_then(|node| node.name(reporter)) {
        Some(verdict) if !verdict.is("plan") => {
            reporter.fail(&verdict.origin, format!("this result holds no plan: its verdict is `{}`", verdict.text))
        }
        _ => Some(()),
    }
}

fn timelines(list: &Node, catalog: &Catalog, reporter: &mut Reporter) -> Option<Plan> {
    let mut plan = Plan::empty(&catalog.problem);
    let mut listed = vec![false; plan.timelines.len()];
    let mut tokens = 0;
    for node in list.list(reporter)? {
        let Some(fields) = node.object("a timeline of a plan", &["name", "start", "tokens"], reporter) else {
            continue;
        };
        let Some(id) = fields.name("name", reporter).and_then(|name| catalog.timeline(&name, reporter)) else {
            continue;
        };
        if std::mem::replace(&mut listed[id.0], true) {
            reporter
                .error(&node.origin, format!("`{}` is listed twice", catalog.problem[id].name))
                .help("keep one of the two");
            continue;
        }
        let nodes = fields.required_list("tokens", reporter);
        tokens += nodes.len();
        if tokens > limits::TOKENS {
            return reporter.fail(&node.origin, format!("the plan is past the limit of {} tokens", limits::TOKENS));
        }
        let Some(row) = timeline(&fields, nodes, id, catalog, reporter) else { continue };
        if catalog.problem[id].observations().is_some() && row != plan.timelines[id.0] {
            let message = format!("`{}` is observed, and these are not its observations", catalog.problem[id].name);
            reporter.error(&node.origin, message).help("leave the timeline out of the plan");
        }
        plan.timelines[id.0] = row;
    }
    for (timeline, _) in catalog
        .problem
        .timelines
        .iter()
        .zip(listed)
        .filter(|(timeline, listed)| !listed && timeline.observations().is_none())
    {
        let help = "only an observed timeline may be left out; an empty one has \"tokens\": []";
        reporter.error(&list.origin, format!("the plan lacks the timeline `{}`", timeline.name)).help(help);
    }
    Some(plan)
}

fn timeline(
    fields: &Fields,
    nodes: &[Node],
    id: TimelineId,
    catalog: &Catalog,
    reporter: &mut Reporter,
) -> Option<TimelinePlan> {
    let start = fields.get("start").map_or(Some(Number::ZERO), |node| node.number(reporter));
    let tokens: Vec<_> = nodes.iter().map(|node| token(node, id, catalog, reporter)).collect();
    Some(TimelinePlan { start: start?, tokens: tokens.into_iter().collect::<Option<_>>()? })
}

fn token(node: &Node, id: TimelineId, catalog: &Catalog, reporter: &mut Reporter) -> Option<Token> {
    let fields =
        node.object("a token", &["value", "arguments", "start", "end", "commanded_start", "commanded_end"], reporter)?;
    let value = catalog.value(id, &fields.name("value", reporter)?, reporter)?;
    let timeline = &catalog.problem[id];
    let arguments = constants(&fields, &timeline[value], catalog, reporter);
    let no_start = (timeline.kind != TimelineKind::Overlapping).then_some("its timeline is not overlapping");
    let [start, end] = [("commanded_start", no_start), ("commanded_end", why_no_end(timeline, &timeline[value]))]
        .map(|(key, why_not)| commanded(&fields, key, why_not, reporter));
    Some(Token { value, arguments: arguments?, commanded_start: start?, commanded_end: end? })
}

fn why_no_end(timeline: &Timeline, value: &Value) -> Option<&'static str> {
    match timeline.observations() {
        Some(_) => Some("its timeline is observed"),
        None => value.is_uncontrollable().then_some("its end is uncontrollable"),
    }
}

/// The time under `key`, which is needed unless there is a reason `why_not`.
fn commanded(fields: &Fields, key: &str, why_not: Option<&str>, reporter: &mut Reporter) -> Option<Option<Number>> {
    match (why_not, fields.get(key)) {
        (None, _) => fields.required(key, reporter)?.number(reporter).map(Some),
        (Some(_), None) => Some(None),
        (Some(reason), Some(node)) => {
            reporter.error(&node.origin, format!("this token takes no `{key}`, as {reason}")).help("remove the key");
            None
        }
    }
}
