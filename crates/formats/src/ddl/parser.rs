//! The grammar of DDL and PDL. It has no recursion, so no input can overflow the stack.

use strongline_model::{Boundary, Interval, Origin, RelationKind, ResourceKind};

use super::lexer::Kind;
use super::stream::Parser;
use super::syntax::{
    Body, ComponentBlock, ComponentType, Domain, Files, Members, Mention, Path, ProblemBlock, Rule, Signature,
    StateVariable, SynchronizeBlock, Token, ValueBlock,
};
use crate::names::Name;
use crate::resolve::RelationSyntax;

const PARENTHESES: [&str; 2] = ["(", ")"];
pub(super) const DECLARATIONS: [&str; 6] =
    ["TEMPORAL_MODULE", "BOUNDARY", "PAR_TYPE", "COMP_TYPE", "COMPONENT", "SYNCHRONIZE"];
/// PLATINUm parses these and gives them no meaning, and their names leave it open.
const VAGUE_RELATIONS: [&str; 6] = ["STARTS-AT", "ENDS-AT", "AT-START", "AT-END", "BEFORE-START", "AFTER-END"];

impl Parser<'_, '_> {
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
        self.block(&DECLARATIONS, |parser| parser.declaration(&mut domain))?;
        Some(domain)
    }

    fn declaration(&mut self, domain: &mut Domain) -> Option<()> {
        match DECLARATIONS.into_iter().find(|keyword| self.eat(keyword)) {
            Some("TEMPORAL_MODULE") => domain.clocks.push(self.clock()?),
            Some("BOUNDARY") => domain.boundaries.push(self.boundary()?),
            Some("PAR_TYPE") => domain.parameter_types.push(self.parameter_type()?),
            Some("COMP_TYPE") => domain.component_types.push(self.component_type()?),
            Some("COMPONENT") => domain.components.push(self.component()?),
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
            Members::Symbols(self.list(["{", "}"], |parser| parser.name("a symbol"))?)
        } else {
            let origin = self.origin();
            match self.list(["[", "]"], Self::integer)?[..] {
                [low, high] => Members::Range(low, high),
                _ => return self.reporter.fail(&origin, "a numeric type is written [least, greatest]"),
            }
        };
        self.end_item().map(|()| (name, members))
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
        let kind = match (renewable, self.list(PARENTHESES, Self::integer)?.as_slice()) {
            (true, &[capacity]) => ResourceKind::Renewable { capacity },
            (false, &[min, max]) => ResourceKind::Consumable { min, max, initial: max },
            (false, &[min, max, initial]) => ResourceKind::Consumable { min, max, initial },
            (true, _) => return self.reporter.fail(&origin, "a renewable resource takes one number: (capacity)"),
            (false, _) => {
                return self.reporter.fail(&origin, "a consumable resource takes (min, max) or (min, max, initial)");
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
        let kinds = ["FLEXIBLE", "BOUNDED", "ESTA_LIGHT", "ESTA_LIGHT_MAX_CONSUMPTION"];
        self.keyword("a kind of timeline", &kinds.map(|kind| (kind, ())))?;
        let (timeline, tags) = (self.name("the name of the timeline")?, self.list(PARENTHESES, Self::tag)?);
        if kinds.iter().any(|kind| self.at(kind)) {
            self.reporter
                .error(&self.origin(), "a component has just one timeline")
                .help("declare a component for each");
            return None;
        }
        self.expect("}")?;
        self.expect(":")?;
        let component_type = self.name("the type of the component")?;
        self.end_item().map(|()| ComponentBlock { name, timeline, tags, component_type })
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
        self.expect("(")?;
        self.expect("DOMAIN")?;
        let domain = self.name("the name of the domain")?;
        self.expect(")")?;
        let (mut body, mut facts) = (Body::at(&name), Vec::new());
        self.block(&[], |parser| {
            if !(*parser.peek(2) == Kind::Sign("{") && parser.eat("FACT")) {
                return parser.item(&mut body);
            }
            let name = parser.name("the name of the fact")?;
            let body = parser.body(&name)?;
            facts.push((name, body));
            Some(())
        })?;
        Some(ProblemBlock { name, domain, body, facts })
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
        Some(Token { label, tags, path, value, windows })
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
    fn at(head: &Name) -> Self {
        Self { tokens: Vec::new(), relations: Vec::new(), constraints: Vec::new(), origin: head.origin.clone() }
    }
}
