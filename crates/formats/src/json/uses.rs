//! Reads the uses of resources in a plan.

use strongline_model::{Moment, Number, Plan, Problem, RuleId, Side, TimedUse, TokenId, UseOwner};

use super::fields::Fields;
use super::tree::{Content, Node};
use crate::names::Names;
use crate::reporter::Reporter;
use crate::resolve::Catalog;

pub(super) fn read(list: &Node, catalog: &Catalog, plan: &Plan, reporter: &mut Reporter) -> Option<Vec<TimedUse>> {
    // With a timeline misread, sound positions would seem to be out of range.
    let nodes = list.list(reporter).filter(|_| reporter.errors() == 0)?;
    let problem = &catalog.problem;
    let (facts, synchronizations): (Vec<_>, Vec<_>) = problem.rules().partition(|rule| matches!(rule, RuleId::Fact(_)));
    let [facts, synchronizations] = [("a fact", facts), ("a synchronization", synchronizations)]
        .map(|(noun, rules)| Names::of(noun, rules.into_iter().map(|rule| (problem.rule_name(rule), rule))));
    let mut reader = Reader { catalog, plan, facts, synchronizations, patterns: Default::default() };
    Some(nodes.iter().filter_map(|node| reader.usage(node, reporter)).collect())
}

struct Reader<'a> {
    catalog: &'a Catalog,
    plan: &'a Plan,
    facts: Names<RuleId>,
    synchronizations: Names<RuleId>,
    /// By rule and alternative, filled as they are met.
    patterns: std::collections::HashMap<(RuleId, usize), Names<usize>>,
}

impl Reader<'_> {
    fn usage(&mut self, node: &Node, reporter: &mut Reporter) -> Option<TimedUse> {
        let fields = node.object(
            "a use",
            &["resource", "effect", "amount", "follows", "fixed", "from", "until", "owner"],
            reporter,
        )?;
        let resource = fields.name("resource", reporter).and_then(|name| self.catalog.resource(&name, reporter));
        let effect = fields.name("effect", reporter).and_then(|name| Catalog::effect(&name, reporter));
        let amount = fields.required("amount", reporter).and_then(|node| node.integer(reporter));
        let span = self.span(&fields, reporter);
        let owner = fields.get("owner").and_then(|node| self.owner(node, reporter));
        Some(TimedUse::new(resource?, effect?, amount?, span?, owner))
    }

    fn span(&self, fields: &Fields, reporter: &mut Reporter) -> Option<[Moment; 2]> {
        let [start, end] = if let Some(fixed) = fields.get("fixed") {
            fields.refuse(&["follows", "from", "until"], "fixed", reporter);
            fixed.interval(reporter)?;
            fixed.pair(reporter)?.map(|time| time.number(reporter).map(Moment::fixed))
        } else if fields.get("follows").is_none() && fields.get("from").or(fields.get("until")).is_some() {
            ["from", "until"].map(|key| self.moment(fields.required(key, reporter)?, reporter))
        } else {
            fields.refuse(&["from", "until"], "follows", reporter);
            let token = token(fields.required("follows", reporter)?, self.catalog, self.plan, reporter)?;
            Side::BOTH.map(|side| Some(Moment::after(token, side, Number::ZERO)))
        };
        Some([start?, end?])
    }

    fn moment(&self, node: &Node, reporter: &mut Reporter) -> Option<Moment> {
        match node.content {
            Content::Number(_) | Content::String(_) => return node.number(reporter).map(Moment::fixed),
            Content::Object(_) => {}
            _ => return node.mismatch("a number, or an object for the point of a token", reporter),
        }
        let fields = node.object("the point of a token", &["timeline", "token", "side", "offset"], reporter)?;
        let token = fields.token(self.catalog, self.plan, reporter);
        let sides = [("start", Side::Start), ("end", Side::End)];
        let side = fields.name("side", reporter).and_then(|name| name.choose("a side", &sides, reporter));
        let offset = fields.get("offset").map_or(Some(Number::ZERO), |node| node.number(reporter));
        Some(Moment::after(token?, side?, offset?))
    }

    fn owner(&mut self, node: &Node, reporter: &mut Reporter) -> Option<UseOwner> {
        let problem: &Problem = &self.catalog.problem;
        let fields =
            node.object("an owner", &["fact", "synchronization", "trigger", "alternative", "pattern"], reporter)?;
        let (rule, trigger) = if let Some(fact) = fields.get("fact") {
            fields.refuse(&["synchronization", "trigger"], "fact", reporter);
            (self.facts.find(&fact.name(reporter)?, reporter)?, None)
        } else {
            let rule = self.synchronizations.find(&fields.name("synchronization", reporter)?, reporter)?;
            (rule, Some(token(fields.required("trigger", reporter)?, self.catalog, self.plan, reporter)?))
        };
        let statements = problem.alternatives(rule);
        let alternative = fields
            .get("alternative")
            .map_or(Some(0), |node| node.position("alternatives", statements.len(), reporter))?;
        let patterns = self.patterns.entry((rule, alternative)).or_insert_with(|| {
            let patterns = statements.get(alternative).into_iter().flat_map(|statement| &statement.patterns);
            Names::of("a pattern of that statement", patterns.map(|pattern| pattern.name.as_str()).zip(0..))
        });
        Some(UseOwner {
            rule,
            trigger,
            alternative,
            pattern: patterns.find(&fields.name("pattern", reporter)?, reporter)?,
        })
    }
}

fn token(node: &Node, catalog: &Catalog, plan: &Plan, reporter: &mut Reporter) -> Option<TokenId> {
    node.object("the place of a token", &["timeline", "token"], reporter)?.token(catalog, plan, reporter)
}

impl Fields<'_> {
    /// The token that the keys `timeline` and `token` point at.
    pub fn token(&self, catalog: &Catalog, plan: &Plan, reporter: &mut Reporter) -> Option<TokenId> {
        let timeline = catalog.timeline(&self.name("timeline", reporter)?, reporter)?;
        let count = plan.timelines.get(timeline.0).map_or(0, |row| row.tokens.len());
        Some(TokenId { timeline, position: self.required("token", reporter)?.position("tokens", count, reporter)? })
    }
}

impl Node {
    fn position(&self, noun: &str, count: usize, reporter: &mut Reporter) -> Option<usize> {
        let written = self.integer(reporter)?;
        let position = usize::try_from(written).ok().filter(|position| *position < count);
        if position.is_none() {
            reporter
                .error(&self.origin, format!("there is no position {written} among {count} {noun}"))
                .help("positions count from 0");
        }
        position
    }
}
