//! Writes a problem as DDL and PDL. An extension is used only where plain DDL would mean something else.

use itertools::Itertools;
use strongline_model::{
    Boundary, Control, Domain, Interval, Neighbour, Number, Pattern, Problem, Relation, RelationKind, Request,
    Resource, ResourceKind, Statement, Subject, Synchronization, Target, Tie, Timeline, TimelineKind, Value,
};

use super::problem::MAIN_FACT;
use super::rules::{default_name, target_names};
use super::types::{MARKS, default_end};
use crate::resolve;
use crate::spell::{self, name};

/// The two texts of a problem in DDL. Joined, they are read as one file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DdlText {
    /// The content of the `.ddl` file.
    pub domain: String,
    /// The content of the `.pdl` file.
    pub problem: String,
}

/// The name of every component's one timeline.
const TIMELINE: &str = "timeline";

/// The domain and problem for `problem`, which must have no [defects](Problem::defects).
pub fn write_ddl(problem: &Problem) -> DdlText {
    write(problem, &|_, _| None)
}

/// The same with the rewards of `request`, which must have no [defects](Request::defects).
pub fn write_request_ddl(request: &Request) -> DdlText {
    write(request.problem(), &|fact, pattern| request.reward_of(fact, pattern).cloned())
}

/// The reward of a fact, or of one of its patterns.
type RewardOf<'a> = dyn Fn(usize, Option<usize>) -> Option<Number> + 'a;

fn write(problem: &Problem, reward_of: &RewardOf) -> DdlText {
    let title: String = problem.name.iter().flat_map(|title| title.chars()).take(crate::limits::NAME_LENGTH).collect();
    let title = name(if title.is_empty() { "unnamed" } else { &title });
    let text = |lines: Vec<String>| lines.join("\n") + "\n";
    DdlText {
        domain: text(block(format!("DOMAIN {title}"), declarations(problem))),
        problem: text(block(format!("PROBLEM {title} (DOMAIN {title})"), problem_items(problem, reward_of))),
    }
}

fn block(head: String, lines: Vec<String>) -> Vec<String> {
    match lines.as_slice() {
        [] => vec![head + " { }"],
        _ => {
            let indented = lines.into_iter().map(|line| if line.is_empty() { line } else { format!("  {line}") });
            [head + " {"].into_iter().chain(indented).chain(["}".to_owned()]).collect()
        }
    }
}

fn range(interval: &Interval) -> String {
    let bound = |bound: &Option<Number>, absent: &str| bound.as_ref().map_or(absent.to_owned(), Number::to_string);
    format!("[{}, {}]", bound(&interval.low, "-INF"), bound(&interval.high, "+INF"))
}

fn tags(tags: &[&str]) -> String {
    if tags.is_empty() { String::new() } else { format!("<{}> ", tags.join(", ")) }
}

fn declarations(problem: &Problem) -> Vec<String> {
    let mut heading = vec![format!("TEMPORAL_MODULE time = [0, {}], 1000;", problem.horizon)];
    heading.extend((problem.boundary != Boundary::Inside).then(|| format!("BOUNDARY {};", problem.boundary.name())));
    heading.extend(problem.parameter_types.iter().map(|kind| match &kind.domain {
        Domain::Enumeration(symbols) => {
            let symbols = symbols.iter().map(|symbol| name(symbol)).join(", ");
            format!("PAR_TYPE EnumerationParameterType {} = {{{symbols}}};", name(&kind.name))
        }
        Domain::Range(low, high) => format!("PAR_TYPE NumericParameterType {} = [{low}, {high}];", name(&kind.name)),
    }));
    let timelines = problem.timelines.iter().map(|each| timeline(problem, each));
    let rules = problem.synchronizations.iter().map(|rule| synchronization(problem, rule));
    let paragraphs: Vec<_> =
        [heading].into_iter().chain(timelines).chain(problem.resources.iter().map(resource)).chain(rules).collect();
    paragraphs.join(&String::new())
}

/// A component has a type of its own, with the same name.
fn component(component: &str, tags: &str) -> String {
    format!("COMPONENT {0} {{FLEXIBLE {TIMELINE}({tags})}} : {0};", name(component))
}

fn resource(resource: &Resource) -> Vec<String> {
    let (kind, numbers) = match resource.kind {
        ResourceKind::Renewable { capacity } => ("RenewableResource", capacity.to_string()),
        ResourceKind::Consumable { min, max, initial } => ("ConsumableResource", format!("{min}, {max}, {initial}")),
    };
    vec![format!("COMP_TYPE {kind} {} ({numbers})", name(&resource.name)), component(&resource.name, "primitive")]
}

fn timeline(problem: &Problem, timeline: &Timeline) -> Vec<String> {
    let signature = |value: &Value| {
        format!("{}({})", name(&value.name), value.parameters.iter().map(|kind| name(&problem[*kind].name)).join(", "))
    };
    let head = format!(
        "COMP_TYPE SingletonStateVariable {} ({})",
        name(&timeline.name),
        timeline.values.iter().map(signature).join(", ")
    );
    let mut lines =
        block(head, timeline.values.iter().flat_map(|value| value_block(problem, timeline, value)).collect());
    lines.push(component(
        &timeline.name,
        match timeline.kind {
            TimelineKind::Sequential => "primitive",
            TimelineKind::Overlapping => "functional",
            TimelineKind::Observed(_) => "listed",
        },
    ));
    lines
}

fn value_block(problem: &Problem, timeline: &Timeline, value: &Value) -> Vec<String> {
    let end: Option<Control> = (value.end != default_end(&value.name)).then_some(value.end);
    let marks = MARKS
        .iter()
        .filter(|(_, (marks_start, control))| Some(*control) == if *marks_start { value.start } else { end });
    let marks = tags(&marks.map(|(tag, _)| *tag).collect::<Vec<_>>());
    let variables = spell::earlier_variables(value).join(", ");
    let successors = value.next.iter().map(|step| {
        let spelling = spell::transition(problem, timeline, value, step);
        let successor =
            format!("{}({})", name(&timeline[step.to].name), spelling.variables[&Neighbour::Later].names.join(", "));
        match spelling.constraints.as_slice() {
            [] => successor + ";",
            constraints => format!("{successor} {{ {}; }}", constraints.join("; ")),
        }
    });
    block(
        format!("VALUE {marks}{}({variables}) {} MEETS", name(&value.name), range(&value.duration)),
        successors.collect(),
    )
}

fn synchronization(problem: &Problem, rule: &Synchronization) -> Vec<String> {
    let (component, value) = target_names(problem, rule.trigger);
    let is_named = rule.name != default_name(component, &value, rule.assumed);
    let naming = if is_named { format!(" AS {}", name(&rule.name)) } else { String::new() };
    let never = rule.alternatives.is_empty().then(Statement::default);
    let marks = [rule.assumed.then_some("assumed"), never.as_ref().map(|_| "never")];
    let marks = tags(&marks.into_iter().flatten().collect::<Vec<_>>());
    let alternatives = rule.alternatives.iter().chain(&never).flat_map(|statement| {
        let (lines, variables) = body(problem, Some(rule.trigger), statement);
        block(format!("VALUE {marks}{}({}){naming}", name(&value), variables.join(", ")), lines)
    });
    block(format!("SYNCHRONIZE {}.{TIMELINE}", name(component)), alternatives.collect())
}

/// The items of a statement, and the variables of its trigger.
fn body(problem: &Problem, trigger: Option<Target>, statement: &Statement) -> (Vec<String>, Vec<String>) {
    let mut spelling = spell::statement(problem, trigger, statement);
    let (mut items, mut amounts) = (Vec::new(), Vec::new());
    for (position, pattern) in statement.patterns.iter().enumerate() {
        let variables = &spelling.variables[&Subject::Pattern(position)].names;
        items.push(token(problem, pattern, variables, trigger.is_some()));
        amounts.extend(pattern.amount.map(|amount| format!("{} = {amount}", variables[0])));
    }
    items.extend(statement.relations.iter().map(|each| relation(statement, each)));
    let lines = items.into_iter().chain(amounts).chain(spelling.constraints).map(|item| item + ";").collect();
    (lines, spelling.variables.remove(&Subject::Trigger).map(|variables| variables.names).unwrap_or_default())
}

fn token(problem: &Problem, pattern: &Pattern, variables: &[String], in_rule: bool) -> String {
    let tag = match (in_rule, pattern.tie) {
        (true, Tie::Ordinary) => "",
        (true, _) => "<!> ",
        (false, Tie::Ordinary) => "<exists> ",
        (false, Tie::Exclusive) => "<goal> ",
        (false, Tie::Given) => "<fact> ",
    };
    let (component, value) = target_names(problem, pattern.target);
    let windows = windows(if in_rule { "WITHIN" } else { "AT" }, [&pattern.start, &pattern.end, &pattern.duration]);
    format!(
        "{} {tag}{}.{TIMELINE}.{}({}){windows}",
        name(&pattern.name),
        name(component),
        name(&value),
        variables.join(", ")
    )
}

/// No time or duration is negative, so an absent lower bound is written as plain DDL's 0.
fn windows(keyword: &str, windows: [&Interval; 3]) -> String {
    let plain = |window: &Interval| Some(resolve::duration(window.clone())).filter(|from_zero| !from_zero.is_empty());
    match windows == [&Interval::ALL; 3] {
        true => String::new(),
        false => {
            format!(" {keyword} {}", windows.map(|window| range(plain(window).as_ref().unwrap_or(window))).join(" "))
        }
    }
}

fn relation(statement: &Statement, relation: &Relation) -> String {
    let label = |subject| {
        if let Subject::Pattern(position) = subject {
            name(&statement.patterns[position].name)
        } else {
            "self".to_owned()
        }
    };
    let from = if relation.from == Subject::Trigger { String::new() } else { label(relation.from) + " " };
    // Plain DDL demands every range, but knows these four without one.
    let is_bare = matches!(
        relation.kind,
        RelationKind::Starts | RelationKind::StartedBy | RelationKind::Finishes | RelationKind::FinishedBy
    );
    let count = if is_bare { relation.bounds.len() } else { relation.kind.bound_count() };
    let bounds =
        (0..count).map(|position| range(relation.bounds.get(position).unwrap_or(&Interval::NON_NEGATIVE)) + " ");
    format!("{from}{} {}{}", relation.kind.name().to_uppercase(), bounds.collect::<String>(), label(relation.to))
}

fn problem_items(problem: &Problem, reward_of: &RewardOf) -> Vec<String> {
    let reward = |fact, pattern| reward_of(fact, pattern).map(|reward| format!(" REWARD {reward}")).unwrap_or_default();
    let items = |fact: usize| {
        let statement = &problem.facts[fact].statement;
        let (mut items, _) = body(problem, None, statement);
        for (pattern, item) in items.iter_mut().enumerate().take(statement.patterns.len()) {
            item.insert_str(item.len() - ";".len(), &reward(fact, Some(pattern)));
        }
        items
    };
    let main = problem.facts.first().filter(|fact| fact.name == MAIN_FACT && !fact.statement.patterns.is_empty());
    let main = main.filter(|_| reward_of(0, None).is_none());
    let taken: std::collections::HashSet<&str> =
        main.iter().flat_map(|fact| &fact.statement.patterns).map(|pattern| &*pattern.name).collect();
    let mut labels = (1..).map(|number| format!("seen{number}")).filter(|label| !taken.contains(label.as_str()));
    let mut lines = Vec::new();
    for timeline in &problem.timelines {
        for (seen, label) in timeline.observations().unwrap_or_default().iter().zip(&mut labels) {
            let value = &timeline[seen.value];
            let mut arguments = value.parameters.iter().zip(&seen.arguments).map(|(kind, &argument)| {
                problem[*kind].domain.symbol(argument).map_or_else(|| argument.to_string(), name)
            });
            let windows = windows("AT", [&Interval::ALL, &seen.end, &seen.duration]);
            lines.push(format!(
                "{label} <listed> {}.{TIMELINE}.{}({}){windows};",
                name(&timeline.name),
                name(&value.name),
                arguments.join(", ")
            ));
        }
    }
    lines.extend(main.iter().flat_map(|_| items(0)));
    for (index, fact) in problem.facts.iter().enumerate().skip(usize::from(main.is_some())) {
        lines.extend(block(format!("FACT {}{}", name(&fact.name), reward(index, None)), items(index)));
    }
    lines
}
