//! Statements as written, and their translation to ids.

use strongline_model::{
    Argument, Comparison, Constraint, Interval, Number, Origin, Pattern, Relation, RelationKind, Statement, Subject,
    Target, Tie,
};

use super::{ArgumentSyntax, Catalog, ConstraintSyntax, Scope, sharing};
use crate::names::{Name, Names};
use crate::reporter::Reporter;

/// A value or an effect, with its arguments.
pub(crate) struct Call {
    pub target: Target,
    pub name: Name,
    /// Absent where JSON leaves them all free.
    pub arguments: Option<Vec<ArgumentSyntax>>,
}

pub(crate) struct PatternSyntax {
    pub label: Name,
    /// Where the target had an error, its arguments alone.
    pub call: Result<Call, Vec<ArgumentSyntax>>,
    /// Start, end and duration.
    pub windows: [Interval; 3],
    pub tie: Tie,
    pub reward: Option<Number>,
}

#[derive(Clone)]
pub(crate) struct RelationSyntax {
    /// Absent for the trigger.
    pub from: Option<Name>,
    pub kind: RelationKind,
    pub to: Option<Name>,
    pub bounds: Vec<Interval>,
    pub origin: Origin,
}

pub(crate) struct StatementSyntax {
    pub patterns: Vec<PatternSyntax>,
    pub relations: Vec<RelationSyntax>,
    pub constraints: Vec<ConstraintSyntax>,
    pub origin: Origin,
}

impl StatementSyntax {
    /// The statement, if no part of it has an error. Its patterns are in the order written.
    pub fn resolve(&self, catalog: &Catalog, trigger: Option<&Call>, reporter: &mut Reporter) -> Option<Statement> {
        let errors_before = reporter.errors();
        let mut scope = Scope::new(catalog);
        let mut labels = Names::new(if trigger.is_some() { "a token of this rule" } else { "a token of this fact" });
        if let Some(trigger) = trigger {
            reporter.grow(&self.origin, trigger.arguments.as_ref().map_or(0, Vec::len))?;
            trigger.bind(Subject::Trigger, catalog, &mut scope, reporter);
        }
        for (position, pattern) in self.patterns.iter().enumerate() {
            labels.declare(&pattern.label, Subject::Pattern(position), reporter);
            match &pattern.call {
                Ok(call) => call.bind(Subject::Pattern(position), catalog, &mut scope, reporter),
                Err(arguments) => scope.pass_over(arguments),
            }
        }
        for constraint in &self.constraints {
            scope.constrain(constraint, reporter);
        }
        let relations =
            self.relations.iter().filter_map(|relation| relation.resolve(&labels, trigger.is_some(), reporter));
        let is_optional = |subject| matches!(subject, Subject::Pattern(at) if self.patterns[at].reward.is_some());
        let mut statement = Statement {
            relations: relations.collect(),
            patterns: self.patterns.iter().map(PatternSyntax::resolve).collect::<Option<_>>()?,
            constraints: sharing::spread(scope.constraints, &scope.shared, is_optional, &self.origin, reporter)?,
            origin: Some(self.origin.clone()),
        };
        statement.constraints.retain(|constraint| !state_amount(constraint, &mut statement.patterns));
        (reporter.errors() == errors_before).then_some(statement)
    }
}

impl Call {
    fn bind<'a>(
        &'a self,
        subject: Subject,
        catalog: &Catalog,
        scope: &mut Scope<'a, Subject>,
        reporter: &mut Reporter,
    ) {
        if let Some(arguments) = &self.arguments {
            scope.bind(subject, catalog.parameters_of(self.target), &self.name, arguments, reporter);
        }
    }
}

impl PatternSyntax {
    fn resolve(&self) -> Option<Pattern> {
        let plain = Pattern::new(&self.label.text, self.call.as_ref().ok()?.target);
        let [start, end, duration] = self.windows.clone();
        Some(Pattern {
            start,
            end,
            duration,
            tie: self.tie.max(plain.tie),
            origin: Some(self.label.origin.clone()),
            ..plain
        })
    }
}

impl RelationSyntax {
    fn resolve(&self, labels: &Names<Subject>, has_trigger: bool, reporter: &mut Reporter) -> Option<Relation> {
        let [from, to] = [&self.from, &self.to].map(|side| match side {
            Some(label) if label.text != "self" || labels.get("self").is_some() => labels.find(label, reporter),
            _ if has_trigger => Some(Subject::Trigger),
            _ => {
                reporter
                    .error(&self.origin, "only a rule has a trigger")
                    .help("name a token on both sides of the relation");
                None
            }
        });
        Some(Relation {
            from: from?,
            kind: self.kind,
            to: to?,
            bounds: self.bounds.clone(),
            origin: Some(self.origin.clone()),
        })
    }
}

/// Turns the first `?amount = 3` on a use into its stated amount.
fn state_amount(constraint: &Constraint<Subject>, patterns: &mut [Pattern]) -> bool {
    let [(1, Argument { of: Subject::Pattern(position), .. })] = constraint.terms[..] else { return false };
    let pattern = &mut patterns[position];
    let states = constraint.comparison == Comparison::Equal
        && matches!(pattern.target, Target::Use(..))
        && pattern.amount.is_none();
    if states {
        pattern.amount = Some(constraint.constant);
    }
    states
}
