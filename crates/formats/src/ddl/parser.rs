//! The grammar of DDL and PDL. It has no recursion, so no input can overflow the stack.

use std::collections::HashSet;

use strongline_model::{Boundary, Interval, Number, Origin, RelationKind, ResourceKind};

use super::lexer::Kind;
use super::stream::Parser;
use super::syntax::{
    Body, ComponentBlock, ComponentType, Domain, FactBlock, Files, Members, Mention, Path, ProblemBlock, Rule,
    Signature, StateVariable, SynchronizeBlock, Token, ValueBlock,
};
use crate::names::{Name, is_keyword};
use crate::resolve::RelationSyntax;
use crate::rewards;

const PARENTHESES: [&str; 2] = ["(", ")"];
pub(super) const DECLARATIONS: [&str; 6] =
    ["TEMPORAL_MODULE", "BOUNDARY", "PAR_TYPE", "COMP_TYPE", "COMPONENT", "SYNCHRONIZE"];
/// PLATINUm parses these and gives them no meaning, and their names leave it open.
const VAGUE_RELATIONS: [&str; 6] = ["STARTS-AT", "ENDS-AT", "AT-START", "AT-END", "BEFORE-START", "AFTER-END"];

type Declarations<'a> = HashSet<Vec<Kind<'a>>>;

impl<'a> Parser<'a, '_> {
    pub fn file(&mut self, files: &mut Files) -> Option<()> {
        loop {
            if self.eat("DOMAIN") {
                files.domains.push(self.domain()?);
            } else if self.eat("PROBLEM") {
                files.problems.push(self.problem()?);
            } else {
                return self.unexpected("`DOMAIN` or `PROBLEM`", &["DOMAIN", "PROBLEM"]);
            }
            self.eat(";");
            if self.is_done() {
                return Some(());
            }
        }
    }

    fn domain(&mut self) -> Option<Domain> {
        let mut domain = Domain {
            name: self.name("the name of the domain")?,
            clocks: Vec::new(),
            boundaries: Vec::new(),
            parameter_types: Vec::new(),
            component_types: Vec::new(),
            components: Vec::new(),
            synchronizations: Vec::new(),
        };
        let mut declared = HashSet::new();
        self.block(&DECLARATIONS, |parser| parser.declaration(&mut domain, &mut declared))?;
        Some(domain)
    }

    /// What `read` declares, unless `declared` has the same words and signs already.
    fn once<T>(&mut self, declared: &mut Declarations<'a>, read: fn(&mut Self) -> Option<T>) -> Option<Option<T>> {
        let (origin, start) = (self.origin(), self.position);
        let declaration = read(self)?;
        let is_new = declared.insert(self.passed_since(start));
        if !is_new {
            self.reporter
                .warning(&origin, "this declaration is repeated, and is read once")
                .help("remove one of the two");
        }
        Some(is_new.then_some(declaration))
    }

    fn declaration(&mut self, domain: &mut Domain, declared: &mut Declarations<'a>) -> Option<()> {
        match DECLARATIONS.into_iter().find(|keyword| self.eat(keyword)) {
            Some("TEMPORAL_MODULE") => domain.clocks.extend(self.once(declared, Self::clock)?),
            Some("BOUNDARY") => domain.boundaries.extend(self.once(declared, Self::boundary)?),
            Some("PAR_TYPE") => domain.parameter_types.extend(self.once(declared, Self::parameter_type)?),
            Some("COMP_TYPE") => domain.component_types.extend(self.once(declared, Self::component_type)?),
            Some("COMPONENT") => domain.components.extend(self.once(declared, Self::component)?),
            Some(_) => domain.synchronizations.push(self.synchronize()?),
            None => {
                return self
                    .unexpected("a declaration such as `COMP_TYPE`, `COMPONENT` or `SYNCHRONIZE`", &DECLARATIONS);
            }
        }
        Some(())
    }

    fn clock(&mut self) -> Option<(Interval, Origin)> {
        self.name("the name of the temporal module")?;
        self.expect("=")?;
        let (origin, span) = (self.origin(), self.range()?);
        if self.eat(",") {
            self.unsigned()?;
        }
        self.end_item().map(|()| (span, origin))
    }

    fn boundary(&mut self) -> Option<(Boundary, Origin)> {
        let name = self.name("a boundary mode")?;
        let mode = name.choose("a boundary mode", &Boundary::ALL.map(|mode| (mode.name(), mode)), self.reporter)?;
        self.end_item().map(|()| (mode, name.origin))
    }

    fn keyword<T: Copy>(&mut self, noun: &str, choices: &[(&str, T)]) -> Option<T> {
        self.name(noun)?.choose(noun, choices, self.reporter)
    }

    fn parameter_type(&mut self) -> Option<(Name, Members)> {
        let kinds = [("EnumerationParameterType", true), ("NumericParameterType", false)];
        let is_enumeration = self.keyword("a kind of parameter type", &kinds)?;
        let name = self.name("the name of the type")?;
        self.expect("=")?;
        let members = if is_enumeration {
            Members::Symbols(self.symbols()?)
        } else {
            let origin = self.origin();
            match self.list(["[", "]"], |parser| parser.finite("the range of a parameter"))?[..] {
                [low, high] => Members::Range(low, high),
                _ => return self.reporter.fail(&origin, "a numeric type is written [least, greatest]"),
            }
        };
        self.end_item().map(|()| (name, members))
    }

    fn symbols(&mut self) -> Option<Vec<Name>> {
        let (mut symbols, mut listed) = (self.list(["{", "}"], |parser| parser.name("a symbol"))?, HashSet::new());
        for Name { text, origin } in symbols.extract_if(.., |symbol| !listed.insert(symbol.text.clone())) {
            self.reporter
                .warning(&origin, format!("`{text}` is listed twice, and is read once"))
                .help("remove one of the two");
        }
        Some(symbols)
    }

    /// A whole number, in a place where other tools also take `INF`.
    fn finite(&mut self, place: &str) -> Option<i64> {
        let word = self.peek(usize::from(self.at("+") || self.at("-")));
        if matches!(word, Kind::Word(word) if is_keyword(word, "INF")) {
            let help = "write a whole number that the model will never pass, such as 1000000";
            self.reporter.error(&self.origin(), format!("{place} must be finite")).help(help);
            return None;
        }
        self.integer()
    }

    fn component_type(&mut self) -> Option<(Name, ComponentType)> {
        let kinds = [
            ("SingletonStateVariable", None),
            ("SimpleGroundStateVariable", None),
            ("RenewableResource", Some(true)),
            ("ConsumableResource", Some(false)),
        ];
        let resource_is_renewable = self.keyword("a kind of component type", &kinds)?;
        let name = self.name("the name of the type")?;
        let Some(renewable) = resource_is_renewable else {
            return Some((name, ComponentType::StateVariable(self.state_variable()?)));
        };
        let origin = self.origin();
        let kind =
            match (renewable, self.list(PARENTHESES, |parser| parser.finite("the bounds of a resource"))?.as_slice()) {
                (true, &[capacity]) => ResourceKind::Renewable { capacity },
                (false, &[min, max]) => ResourceKind::Consumable { min, max, initial: max },
                (false, &[min, max, initial]) => ResourceKind::Consumable { min, max, initial },
                (true, _) => return self.reporter.fail(&origin, "a renewable resource takes one number: (capacity)"),
                (false, _) => {
                    return self
                        .reporter
                        .fail(&origin, "a consumable resource takes (min, max) or (min, max, initial)");
                }
            };
        Some((name, ComponentType::Resource(kind)))
    }

    fn state_variable(&mut self) -> Option<StateVariable> {
        let header = self.list(PARENTHESES, |parser| {
            let (tags, name) = (parser.tags()?, parser.name("the name of a value")?);
            Some(Signature {
                tags,
                name,
                parameters: parser.list(PARENTHESES, |parser| parser.name("a parameter type"))?,
            })
        })?;
        let mut blocks = Vec::new();
        self.block(&["VALUE"], |parser| parser.value_block().map(|block| blocks.push(block)))?;
        Some(StateVariable { header, blocks })
    }

    fn value_block(&mut self) -> Option<ValueBlock> {
        self.expect("VALUE")?;
        let mut block = ValueBlock {
            value: self.mention()?,
            duration: self.range()?,
            successors: Vec::new(),
            constraints: Vec::new(),
        };
        if self.at("VALUE") || self.at("}") || self.at(";") {
            return Some(block);
        }
        self.expect("MEETS")?;
        self.block(&[], |parser| {
            if parser.at_constraint() {
                block.constraints.push(parser.constraint()?);
                return parser.end_item();
            }
            let (successor, mut own) = (parser.mention()?, Vec::new());
            if parser.at("{") {
                parser.block(&[], |parser| {
                    own.push(parser.constraint()?);
                    parser.end_item()
                })?;
            } else {
                parser.end_item()?;
            }
            block.successors.push((successor, own));
            Some(())
        })?;
        Some(block)
    }

    fn tags(&mut self) -> Option<Vec<Name>> {
        if self.at("<") { self.list(["<", ">"], Self::tag) } else { Some(Vec::new()) }
    }

    fn tag(&mut self) -> Option<Name> {
        let origin = self.origin();
        match ["!", "?"].into_iter().find(|sign| self.eat(sign)) {
            Some(sign) => Some(Name { text: sign.to_owned(), origin }),
            None => self.name("a tag"),
        }
    }

    fn mention(&mut self) -> Option<Mention> {
        Some(Mention {
            tags: self.tags()?,
            name: self.name("the name of a value")?,
            arguments: self.list(PARENTHESES, Self::argument)?,
        })
    }

    fn component(&mut self) -> Option<ComponentBlock> {
        let name = self.name("the name of the component")?;
        self.expect("{")?;
        let (timeline, tags) = if self.at("}") {
            let message = format!("`{}` declares no timeline, so it gets one with no tags", name.text);
            self.reporter.warning(&name.origin, message).help("write `{FLEXIBLE name(primitive)}`");
            (None, Vec::new())
        } else {
            self.timeline().map(|(timeline, tags)| (Some(timeline), tags))?
        };
        self.expect("}")?;
        self.expect(":")?;
        let component_type = self.name("the type of the component")?;
        self.end_item().map(|()| ComponentBlock { name, timeline, tags, component_type })
    }

    /// Its name and tags.
    fn timeline(&mut self) -> Option<(Name, Vec<Name>)> {
        let kinds = ["FLEXIBLE", "BOUNDED", "ESTA_LIGHT", "ESTA_LIGHT_MAX_CONSUMPTION"];
        self.keyword("a kind of timeline", &kinds.map(|kind| (kind, ())))?;
        let timeline = (self.name("the name of the timeline")?, self.list(PARENTHESES, Self::tag)?);
        if kinds.iter().any(|kind| self.at(kind)) {
            self.reporter
                .error(&self.origin(), "a component has just one timeline")
                .help("declare a component for each");
            return None;
        }
        Some(timeline)
    }

    fn path(&mut self) -> Option<Path> {
        let component = self.name("the name of a component")?;
        self.expect(".")?;
        Some(Path { component, timeline: self.name("the name of its timeline")? })
    }

    fn synchronize(&mut self) -> Option<SynchronizeBlock> {
        let (path, mut rules) = (self.path()?, Vec::new());
        self.block(&["VALUE"], |parser| {
            parser.expect("VALUE")?;
            let trigger = parser.mention()?;
            let name = if parser.eat("AS") { Some(parser.name("the name of the rule")?) } else { None };
            let body = parser.body(&trigger.name)?;
            rules.push(Rule { trigger, name, body });
            Some(())
        })?;
        Some(SynchronizeBlock { path, rules })
    }

    fn problem(&mut self) -> Option<ProblemBlock> {
        let name = self.name("the name of the problem")?;
        let domain = if self.at("{") { None } else { Some(self.domain_clause()?) };
        let (mut body, mut facts) = (Body::at(&name), Vec::new());
        self.block(&[], |parser| {
            // In plain DDL, `FACT BEFORE reward;` is a relation.
            let has_reward = matches!(parser.peek(2), Kind::Word(word) if is_keyword(word, "REWARD"))
                && !matches!(parser.peek(3), Kind::Sign(";" | "}"));
            if !((has_reward || *parser.peek(2) == Kind::Sign("{")) && parser.eat("FACT")) {
                return parser.item(&mut body);
            }
            let name = parser.name("the name of the fact")?;
            let (reward, body) = (parser.reward()?, parser.body(&name)?);
            facts.push(FactBlock { name, reward, body });
            Some(())
        })?;
        Some(ProblemBlock { name, domain, body, facts })
    }

    fn domain_clause(&mut self) -> Option<Name> {
        self.expect("(")?;
        self.expect("DOMAIN")?;
        let domain = self.name("the name of the domain")?;
        self.expect(")").map(|()| domain)
    }

    fn body(&mut self, head: &Name) -> Option<Body> {
        let mut body = Body::at(head);
        self.block(&[], |parser| parser.item(&mut body))?;
        Some(body)
    }

    fn item(&mut self, body: &mut Body) -> Option<()> {
        if self.at_constraint() {
            body.constraints.push(self.constraint()?);
        } else if *self.peek(1) == Kind::Sign("<") || *self.peek(2) == Kind::Sign(".") {
            body.tokens.push(self.token()?);
        } else if *self.peek(1) == Kind::Sign(".") {
            self.reporter
                .error(&self.origin(), "this token has no label")
                .help("write `label Component.timeline.Value()`");
            return None;
        } else {
            body.relations.push(self.relation()?);
        }
        self.end_item()
    }

    fn token(&mut self) -> Option<Token> {
        let (label, tags, path) = (self.name("a label")?, self.tags()?, self.path()?);
        if self.at("(") {
            let help = "a token is written `Component.timeline.Value()`";
            self.reporter.error(&path.timeline.origin, "the name of the timeline is missing").help(help);
            return None;
        }
        self.expect(".")?;
        let value = self.mention()?;
        let windows = if self.at("AT") || self.at("WITHIN") {
            Some((self.name("`AT`")?, [self.range()?, self.range()?, self.range()?]))
        } else {
            None
        };
        Some(Token { label, tags, path, value, windows, reward: self.reward()? })
    }

    /// `REWARD number`, if that comes next. One that is not positive is reported, and reading goes on.
    fn reward(&mut self) -> Option<Option<Number>> {
        if !self.eat("REWARD") {
            return Some(None);
        }
        let (origin, is_negated) = (self.origin(), self.is_negated());
        let size = self.unsigned()?;
        Some(rewards::positive(if is_negated { -size } else { size }, &origin, self.reporter))
    }

    fn relation(&mut self) -> Option<RelationSyntax> {
        let origin = self.origin();
        let has_left_side = self.is_name(1) && (self.is_name(2) || *self.peek(2) == Kind::Sign("["));
        let from = if has_left_side { Some(self.name("a label")?) } else { None };
        let keyword = self.name("a token, a relation or a constraint")?;
        let (kind, swapped) = self.relation_kind(&keyword)?;
        let mut bounds = Vec::new();
        while self.at("[") {
            bounds.push(self.range()?);
        }
        let to = Some(self.name("the label of a token")?);
        let (from, to) = if swapped { (to, from) } else { (from, to) };
        Some(RelationSyntax { from, kind, to, bounds, origin })
    }

    /// The relation, and whether its sides are the other way round.
    fn relation_kind(&mut self, keyword: &Name) -> Option<(RelationKind, bool)> {
        if VAGUE_RELATIONS.iter().any(|vague| keyword.is(vague)) {
            let help = "say it with START-START, START-END, END-START or END-END, and a range";
            self.reporter.error(&keyword.origin, format!("`{}` has no agreed meaning", keyword.text)).help(help);
            return None;
        }
        let inverses = [
            ("CONTAINS-START", (RelationKind::StartsDuring, true)),
            ("CONTAINS-END", (RelationKind::EndsDuring, true)),
        ];
        let choices = RelationKind::ALL.map(|kind| (kind.name(), (kind, false))).into_iter().chain(inverses);
        let chosen = choices.clone().find(|(name, _)| keyword.is(name));
        if chosen.is_none() {
            let keywords: Vec<String> = choices.map(|(name, _)| name.to_uppercase()).collect();
            keyword.report_unknown("a relation", keywords.iter().map(String::as_str), self.reporter);
        }
        chosen.map(|(_, relation)| relation)
    }
}

impl Body {
    pub fn at(head: &Name) -> Self {
        Self { tokens: Vec::new(), relations: Vec::new(), constraints: Vec::new(), origin: head.origin.clone() }
    }
}
