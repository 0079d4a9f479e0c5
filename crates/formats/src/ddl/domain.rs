//! From the declarations of a domain to timelines and resources.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use strongline_model::{Boundary, Number, Origin, ResourceKind, TimelineKind};

use super::syntax::{ComponentBlock, ComponentType, Domain, Members, ProblemBlock, Token, has_tag};
use super::types::{self, Template};
use crate::Severity;
use crate::names::{Name, Names, nearest};
use crate::reporter::Reporter;
use crate::resolve::{self, Catalog};

/// Who supplies the tokens of a timeline.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Planned,
    /// The problem's tokens, sorted and with gaps between them, as PLATINUm's users write them.
    Observed,
    /// The problem's `<listed>` tokens, exactly as they stand.
    Listed,
}

/// The declarations of a domain, ready for rules and tokens to refer to.
pub(super) struct Declared<'a> {
    pub catalog: Catalog,
    /// For each timeline.
    pub roles: Vec<Role>,
    /// The timeline name that each component declares.
    pub timeline_names: HashMap<&'a str, &'a str>,
}

enum Blueprint {
    Timeline(Template),
    Resource(ResourceKind),
}

/// Declares all that the domain has. A slip in a type that no component needs is only a warning, as in PLATINUm.
pub(super) fn declare<'a>(domain: &'a Domain, problem: Option<&ProblemBlock>, reporter: &mut Reporter) -> Declared<'a> {
    let boundary = only(&domain.boundaries, "BOUNDARY", reporter).map_or(Boundary::Inside, |(mode, _)| *mode);
    let mut catalog = Catalog::new(boundary);
    catalog.problem.horizon = horizon(domain, reporter).unwrap_or(Number::ONE);
    let used_types: HashSet<&str> = domain.components.iter().map(|component| &*component.component_type.text).collect();
    let used_parameters = parameter_types(domain, &used_types);
    let excuse = |name: &Name, used: &HashSet<&str>| {
        (!used.contains(&*name.text)).then(|| format!("no component needs the type `{}`", name.text))
    };
    for (name, members) in &domain.parameter_types {
        reporter.excusing(excuse(name, &used_parameters), |reporter| match members {
            Members::Symbols(symbols) => catalog.add_enumeration(name, symbols, reporter),
            Members::Range(low, high) => catalog.add_range(name, Some((*low, *high)), reporter),
        });
    }
    let mut type_names = Names::new("a component type");
    let mut blueprints = Vec::new();
    for (name, kind) in &domain.component_types {
        let blueprint = reporter.excusing(excuse(name, &used_types), |reporter| {
            type_names.declare(name, blueprints.len(), reporter);
            match kind {
                ComponentType::StateVariable(variable) => {
                    Blueprint::Timeline(types::template(name, variable, &catalog, reporter))
                }
                ComponentType::Resource(kind) => Blueprint::Resource(*kind),
            }
        });
        blueprints.push(blueprint);
    }
    let (usage, mut roles) = (Usage::of(domain, problem), Vec::new());
    for component in &domain.components {
        let name = &component.name;
        match type_names.find(&component.component_type, reporter).map(|position| &blueprints[position]) {
            Some(Blueprint::Timeline(template)) if reporter.grow(&name.origin, template.size).is_some() => {
                let kind = if has_tag(&component.tags, "functional") {
                    TimelineKind::Overlapping
                } else {
                    TimelineKind::Sequential
                };
                let added =
                    catalog.add_timeline(name, kind, template.values.clone(), Rc::clone(&template.names), reporter);
                roles.extend(added.map(|_| usage.role(component, reporter)));
            }
            Some(Blueprint::Resource(kind)) => catalog.add_resource(name, Some(*kind), reporter),
            _ => catalog.add_resource(name, None, reporter),
        }
    }
    let timeline_names = domain
        .components
        .iter()
        .filter_map(|component| Some((&*component.name.text, &*component.timeline.as_ref()?.text)));
    Declared { catalog, roles, timeline_names: timeline_names.collect() }
}

/// The parameter types that the values of these component types have.
fn parameter_types<'a>(domain: &'a Domain, component_types: &HashSet<&str>) -> HashSet<&'a str> {
    let signatures = domain.component_types.iter().flat_map(|(name, kind)| match kind {
        ComponentType::StateVariable(variable) if component_types.contains(&*name.text) => variable.header.as_slice(),
        _ => &[],
    });
    signatures.flat_map(|signature| &signature.parameters).map(|name| &*name.text).collect()
}

fn only<'a, T>(declarations: &'a [(T, Origin)], keyword: &str, reporter: &mut Reporter) -> Option<&'a (T, Origin)> {
    if let Some((_, origin)) = declarations.get(1) {
        reporter.error(origin, format!("a domain has just one {keyword}")).help("remove one of the two");
    }
    declarations.first()
}

fn horizon(domain: &Domain, reporter: &mut Reporter) -> Option<Number> {
    let Some((span, origin)) = only(&domain.clocks, "TEMPORAL_MODULE", reporter) else {
        let help = "add `TEMPORAL_MODULE time = [0, 100], 100;`, where the range ends at the horizon";
        reporter.error(&domain.name.origin, "the domain states no horizon").help(help);
        return None;
    };
    match &span.high {
        Some(horizon) if span.low == Some(Number::ZERO) => resolve::horizon(horizon.clone(), origin, reporter),
        _ => {
            reporter.error(origin, "time must run from 0 to a finite horizon").help("write the range as [0, horizon]");
            None
        }
    }
}

/// How the rules and the problem use each component.
#[derive(Default)]
struct Usage<'a> {
    /// With no problem, any component may yet get facts.
    awaits_facts: bool,
    has_facts: HashSet<&'a str>,
    has_goals: HashSet<&'a str>,
    /// It has a rule or a goal, or a rule may add a token to it.
    planned_on: HashSet<&'a str>,
    /// A rule targets it with `<?>`.
    reused: HashSet<&'a str>,
}

impl<'a> Usage<'a> {
    fn of(domain: &'a Domain, problem: Option<&'a ProblemBlock>) -> Self {
        let mut usage = Self { awaits_facts: problem.is_none(), ..Self::default() };
        let component = |token: &'a Token| token.path.component.text.as_str();
        for block in &domain.synchronizations {
            for rule in &block.rules {
                usage.planned_on.insert(&block.path.component.text);
                for token in &rule.body.tokens {
                    if has_tag(&token.tags, "?") { &mut usage.reused } else { &mut usage.planned_on }
                        .insert(component(token));
                }
            }
        }
        let Some(problem) = problem else { return usage };
        for token in &problem.body.tokens {
            if has_tag(&token.tags, "goal") {
                usage.planned_on.insert(component(token));
                usage.has_goals.insert(component(token));
            } else if !has_tag(&token.tags, "exists") {
                usage.has_facts.insert(component(token));
            }
        }
        let in_facts = problem.facts.iter().flat_map(|fact| &fact.body.tokens);
        usage.planned_on.extend(in_facts.filter(|token| has_tag(&token.tags, "goal")).map(component));
        usage
    }

    fn role(&self, component: &ComponentBlock, reporter: &mut Reporter) -> Role {
        let (name, origin) = (component.name.text.as_str(), &component.name.origin);
        let has_facts = self.awaits_facts || self.has_facts.contains(name);
        match role_tag(component, reporter) {
            Some("listed") => Role::Listed,
            Some("uncontrollable" | "external") if has_facts => Role::Observed,
            Some("uncontrollable") if self.has_goals.contains(name) => Role::Observed,
            Some("uncontrollable") => {
                let message = format!("`{name}` is uncontrollable, but the problem has no facts on it");
                reporter.error(origin, message).help("add a `<fact>` for each of its tokens, or tag it `planned`");
                Role::Planned
            }
            Some("external") => {
                let message =
                    format!("`{name}` is external, but the problem has no facts on it, so the plan picks its tokens");
                reporter.report(Severity::Note, Some(origin), message);
                Role::Planned
            }
            None if has_facts && self.reused.contains(name) && !self.planned_on.contains(name) => {
                if !self.awaits_facts {
                    let message =
                        format!("`{name}` is read as observed: it has facts, no rule or goal, and only `<?>` targets");
                    reporter
                        .warning(origin, message)
                        .help("tag it `external` to say so, or `planned` to let the plan add tokens");
                }
                Role::Observed
            }
            _ => Role::Planned,
        }
    }
}

/// The tag that says who supplies the tokens. Any other tag is free text, so only a near miss is pointed out.
fn role_tag(component: &ComponentBlock, reporter: &mut Reporter) -> Option<&'static str> {
    const ROLES: [&str; 4] = ["uncontrollable", "external", "listed", "planned"];
    let mut chosen: Option<&str> = None;
    for tag in &component.tags {
        if let Some(role) = ROLES.into_iter().find(|role| tag.is(role)) {
            if chosen
                .is_some_and(|earlier| earlier != role && [earlier, role].iter().any(|tag| ROLES[2..].contains(tag)))
            {
                reporter
                    .error(&tag.origin, format!("`{}` contradicts another tag of the timeline", tag.text))
                    .help("keep one of the two");
            }
            chosen.get_or_insert(role);
        } else if !["functional", "controllable", "internal"].iter().any(|known| tag.is(known))
            && !reporter.has_enough_warnings()
            && let Some(near) = nearest(&tag.text, ROLES.into_iter().chain(["functional"]))
            && near.len().abs_diff(tag.text.len()) <= 2
        {
            reporter
                .warning(&tag.origin, format!("the tag `{}` has no effect", tag.text))
                .help(format!("did you mean `{near}`?"));
        }
    }
    chosen
}
