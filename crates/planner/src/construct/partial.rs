//! A partial plan, and the trail that takes it back to any earlier state.

use std::collections::BTreeMap;
use std::ops::Index;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use strongline_model::{Side, TimelineId, ValueId};

use super::arguments::{self, ArgumentId, Arguments, Bounds};
use super::domain::Domain;
use super::flaw::{Flaw, Posted, Trigger};
use super::grid::{LAST_COMMAND, Ticks};
use super::leveling::Supply;
use super::network::{self, Conflict, Instant, Level, Network, Variable};
use super::retraction::Dependent;
use super::routes::{Journey, Route};
use super::tactic::Merging;
use super::token::{Difference, Link, Pin, Point, Status, Token, TokenId};
use super::uses::{Ledger, Use, UseId};

/// The tokens of one timeline.
pub struct Row {
    /// In order, unless the timeline is overlapping.
    pub tokens: Vec<TokenId>,
    /// How the last one joins the horizon.
    pub tail: Link,
    /// Where the last goal had a use for this timeline.
    pub cursor: usize,
}

/// An exclusive pattern, and the token that stands for it.
#[derive(Clone, Copy)]
pub struct Tying {
    pub rule: usize,
    pub trigger: Trigger,
    pub alternative: usize,
    pub pattern: usize,
    pub token: TokenId,
}

/// A list of tokens that is kept up as the plan grows.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shelf {
    /// Those with a value, in the order in which they came.
    Value(TimelineId, ValueId),
    /// Those of earlier goals with a value and arguments.
    Ground(TimelineId, ValueId, Box<[Bounds]>),
}

pub(super) enum Change {
    Token(TokenId, Box<Token>),
    Mentioned(TokenId),
    Depended(TokenId),
    Shelved(Shelf),
    Inserted(TimelineId, usize),
    Extracted(TimelineId, usize, TokenId),
    Tail(TimelineId, Link),
    FlawAdded,
    FlawTaken(usize, Box<Posted>),
    Use(UseId, Box<Use>),
    Watched(Variable),
    Carried(TokenId),
}

/// A state to go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    network: network::Mark,
    arguments: arguments::Mark,
    pub trail: usize,
    pub tokens: usize,
    pub uses: usize,
    ties: usize,
    undecided: usize,
    pub level: Level,
    progress: Progress,
}

/// How far the current goal has come.
#[derive(Clone, Copy)]
pub struct Progress {
    /// The goal's own tokens and uses begin here.
    pub first_token: TokenId,
    pub first_use: UseId,
    /// The arguments before this one are settled.
    pub labelled: ArgumentId,
    /// The differences before this one in [`PartialPlan::undecided`] have been dealt with.
    pub decided: usize,
    /// The resource profiles are up to date with the network as it was here.
    pub synced: network::Mark,
    pub last_supply: Option<Supply>,
}

pub struct PartialPlan<'d> {
    pub domain: &'d Domain<'d>,
    pub network: Network,
    pub arguments: Arguments,
    pub tokens: Vec<Token>,
    pub rows: Vec<Row>,
    pub uses: Vec<Use>,
    pub ledgers: Vec<Ledger>,
    pub ties: Vec<Tying>,
    pub agenda: Vec<Posted>,
    /// Differences between points that may move together, which shows only once all gaps are closed.
    pub undecided: Vec<Difference>,
    pub progress: Progress,
    /// That of the current attempt.
    pub merging: Merging,
    /// By token: the differences to require anew, should it be merged.
    pub mentions: Vec<Vec<Difference>>,
    /// By token: what its rules demand.
    pub dependents: Vec<Vec<Dependent>>,
    /// By token: for the span of a use, what its start and its end follow in place of its own points.
    pub pins: Vec<[Option<Pin>; 2]>,
    pub shelves: FxHashMap<Shelf, Vec<TokenId>>,
    /// The uses that move with each variable, and those that follow each token.
    pub watchers: FxHashMap<Variable, Vec<UseId>>,
    pub carried: BTreeMap<TokenId, Vec<UseId>>,
    pub routes: FxHashMap<(TimelineId, Journey), Rc<[Route<'d>]>>,
    pub(super) trail: Vec<Change>,
}

impl Index<TokenId> for PartialPlan<'_> {
    type Output = Token;
    fn index(&self, id: TokenId) -> &Token {
        &self.tokens[id.0 as usize]
    }
}

impl<'d> PartialPlan<'d> {
    /// The plan that has the known tokens and nothing else.
    pub fn new(domain: &'d Domain<'d>) -> Self {
        let (problem, network, arguments) = (domain.task.problem, Network::new(), Arguments::default());
        let (labelled, synced) = (arguments.next(), network.mark());
        let mut plan = Self {
            domain,
            network,
            arguments,
            tokens: Vec::new(),
            rows: problem.timelines.iter().map(|_| Row { tokens: Vec::new(), tail: Link::Open, cursor: 0 }).collect(),
            uses: Vec::new(),
            ledgers: problem.resources.iter().map(|resource| Ledger::new(resource.kind)).collect(),
            ties: Vec::new(),
            agenda: Vec::new(),
            undecided: Vec::new(),
            progress: Progress {
                first_token: TokenId(0),
                first_use: UseId(0),
                labelled,
                decided: 0,
                synced,
                last_supply: None,
            },
            merging: Merging::Usual,
            mentions: Vec::new(),
            dependents: Vec::new(),
            pins: Vec::new(),
            shelves: FxHashMap::default(),
            watchers: FxHashMap::default(),
            carried: BTreeMap::new(),
            routes: FxHashMap::default(),
            trail: Vec::new(),
        };
        problem.each_timeline().for_each(|(id, _)| plan.add_known_tokens(id));
        plan
    }

    fn add_known_tokens(&mut self, timeline: TimelineId) {
        let (domain, mut start) = (self.domain, Point::certain(Instant::at(0)));
        let tokens = domain.task.known(timeline).into_iter().flat_map(|known| &known.tokens);
        for (position, (token, &(early, late))) in tokens.zip(&domain.known_ends[timeline.0]).enumerate() {
            let end = Point { early: Instant::at(early), late: Instant::at(late) };
            let arguments: Vec<Bounds> = token.arguments.iter().map(|&each| (each, each)).collect();
            let id = self.add_token(Some((timeline, token.value)), start, end, &arguments);
            let added = &mut self.tokens[id.0 as usize];
            (added.status, added.known) = (Status::Placed, Some(position as u32));
            self.rows[timeline.0].tokens.push(id);
            self.shelves.entry(Shelf::Value(timeline, token.value)).or_default().push(id);
            self.shelves.entry(Shelf::Ground(timeline, token.value, arguments.into())).or_default().push(id);
            start = end;
        }
    }

    fn add_token(
        &mut self,
        value: Option<(TimelineId, ValueId)>,
        start: Point,
        end: Point,
        domains: &[Bounds],
    ) -> TokenId {
        self.tokens.push(Token {
            value,
            start,
            end,
            arguments: self.arguments.add(domains),
            status: Status::Demanded,
            level: self.level(),
            link: Link::Open,
            known: None,
            length_edge: None,
            needs: 0,
            is_tied: false,
            is_given: false,
            has_fired: false,
            escapes: false,
        });
        self.mentions.push(Vec::new());
        self.dependents.push(Vec::new());
        self.pins.push([None; 2]);
        TokenId(self.tokens.len() as u32 - 1)
    }

    fn add_point(&mut self, is_certain: bool) -> Result<Point, Conflict> {
        let early = self.network.add_variable();
        let late = if is_certain { early } else { self.network.add_variable() };
        self.network.order(early, late)?;
        Ok(Point { early, late })
    }

    /// A stand-in with times of its own and no least length: for a known token, or for the span of a use.
    pub fn demand_span(&mut self, value: Option<(TimelineId, ValueId)>, is_certain: bool) -> Result<TokenId, Conflict> {
        let (start, end) = (self.add_point(is_certain)?, self.add_point(is_certain)?);
        self.network.order(start.early, end.early)?;
        self.network.order(start.late, end.late)?;
        let domains = value.map_or(&[][..], |(timeline, value)| &self.domain.state(timeline, value).domains);
        Ok(self.add_token(value, start, end, domains))
    }

    /// A stand-in for a token with this value, which keeps to its duration and to the horizon.
    pub fn demand(&mut self, timeline: TimelineId, value: ValueId) -> Result<TokenId, Conflict> {
        let (domain, state) = (self.domain, self.domain.state(timeline, value));
        if domain.task.known(timeline).is_some() {
            return self.demand_span(Some((timeline, value)), false);
        }
        let start = self.add_point(state.has_certain_start)?;
        // An uncontrollable end is the start plus a constant, so the variable only gives it an edge to guard.
        let own = self.network.add_variable();
        let length_edge = self.network.next_edge();
        self.network.order(start.late.plus(state.shortest), own)?;
        let end = if state.is_controllable {
            self.network.order(own, start.early.plus(state.longest))?;
            Point::certain(own)
        } else {
            Point { early: start.early.plus(state.shortest), late: start.late.plus(state.longest) }
        };
        if domain.task.is_inside() {
            self.network.order(end.late, Instant::at(domain.horizon))?;
        } else {
            self.network.order(end.early, Instant::at(LAST_COMMAND))?;
            self.network.order(Instant::at(domain.horizon - state.reach), end.early)?;
        }
        let id = self.add_token(Some((timeline, value)), start, end, &state.domains);
        self.tokens[id.0 as usize].length_edge = Some(length_edge);
        Ok(id)
    }

    pub fn level(&self) -> Level {
        self.network.level
    }

    pub fn time(&self, instant: Instant) -> Ticks {
        self.network.time(instant)
    }

    /// The token that `id` has turned out to be, so far.
    pub fn resolve(&self, mut id: TokenId) -> TokenId {
        while let Status::Merged(other) = self[id].status {
            id = other;
        }
        id
    }

    /// The point that one side of `id` has turned out to follow, so far: its own, unless it is pinned.
    pub fn followed(&self, (id, side): (TokenId, Side)) -> Pin {
        let id = self.resolve(id);
        let pin = if self[id].value.is_none() { self.pins[id.0 as usize][side as usize] } else { None };
        pin.map_or(((id, side), 0), |((token, side), offset)| ((self.resolve(token), side), offset))
    }

    pub fn point(&self, point: (TokenId, Side)) -> Point {
        let ((id, side), offset) = self.followed(point);
        let Point { early, late } = self[id].point(side);
        Point { early: early.plus(offset), late: late.plus(offset) }
    }

    /// The timeline and value of a token that is no mere span.
    pub fn value(&self, id: TokenId) -> (TimelineId, ValueId) {
        self[id].value.expect("only a use has a span with no value")
    }

    pub fn bounds(&self, id: TokenId) -> &[Bounds] {
        let (timeline, value) = self.value(id);
        self.arguments.bounds(self[id].arguments, self.domain.state(timeline, value).domains.len())
    }

    /// Where a placed token stands in its sequence.
    pub fn position(&self, id: TokenId) -> usize {
        let (tokens, time) = (&self.rows[self.value(id).0.0].tokens, self.time(self[id].start.late));
        let first = tokens.partition_point(|&other| self.time(self[other].start.late) < time);
        first + tokens[first..].iter().position(|&other| other == id).expect("a sequence is in order of time")
    }

    pub fn update(&mut self, id: TokenId, change: impl FnOnce(&mut Token)) {
        self.trail.push(Change::Token(id, Box::new(self[id])));
        change(&mut self.tokens[id.0 as usize]);
    }

    /// Gives a token one more reason to stay.
    pub fn pin(&mut self, id: TokenId) {
        self.update(id, |token| token.needs += 1);
    }

    pub fn set_status(&mut self, id: TokenId, status: Status) {
        let level = self.level();
        self.update(id, |token| (token.status, token.level) = (status, level));
    }

    pub fn shelve(&mut self, shelf: Shelf, id: TokenId) {
        self.shelves.entry(shelf.clone()).or_default().push(id);
        self.trail.push(Change::Shelved(shelf));
    }

    pub fn insert(&mut self, id: TokenId, position: usize) {
        let (timeline, _) = self.value(id);
        self.rows[timeline.0].tokens.insert(position, id);
        self.trail.push(Change::Inserted(timeline, position));
        self.set_status(id, Status::Placed);
    }

    pub fn set_tail(&mut self, timeline: TimelineId, link: Link) {
        let old = std::mem::replace(&mut self.rows[timeline.0].tail, link);
        self.trail.push(Change::Tail(timeline, old));
    }

    pub fn post(&mut self, flaw: Flaw) {
        self.agenda.push(Posted { flaw, level: self.level() });
        self.trail.push(Change::FlawAdded);
    }

    pub fn take_flaw(&mut self, index: usize) -> Posted {
        let posted = self.agenda.remove(index);
        self.trail.push(Change::FlawTaken(index, Box::new(posted)));
        posted
    }

    /// Starts a goal: what is there now belongs to earlier ones.
    pub fn begin_goal(&mut self) {
        debug_assert!(self.agenda.is_empty());
        (self.network.base_level, self.progress.last_supply) = (self.level(), None);
        (self.progress.first_token, self.progress.first_use) =
            (TokenId(self.tokens.len() as u32), UseId(self.uses.len() as u32));
    }

    /// Ends a goal that has no flaw left, and guards its tokens against later ones.
    pub fn commit_goal(&mut self) {
        for id in (self.progress.first_token.0..self.tokens.len() as u32).map(TokenId) {
            let (token, Some((timeline, value))) = (self[id], self[id].value) else { continue };
            let placed = match token.status {
                Status::Merged(_) => self.resolve(id),
                Status::Placed => id,
                _ => continue,
            };
            if self[placed].status == Status::Removed {
                continue;
            }
            if placed == id && !self.bounds(id).is_empty() {
                self.shelve(Shelf::Ground(timeline, value, self.bounds(id).into()), id);
            }
            if !self[placed].is_filler() {
                self[placed].length_edge.into_iter().for_each(|edge| self.network.guard(edge));
                if !self.domain.task.is_overlapping(timeline) {
                    self.rows[timeline.0].cursor = self.position(placed);
                }
            }
        }
    }

    pub fn mark(&self) -> Mark {
        Mark {
            network: self.network.mark(),
            arguments: self.arguments.mark(),
            trail: self.trail.len(),
            tokens: self.tokens.len(),
            uses: self.uses.len(),
            ties: self.ties.len(),
            undecided: self.undecided.len(),
            level: self.level(),
            progress: self.progress,
        }
    }

    pub fn undo(&mut self, mark: &Mark) {
        self.network.steps += (self.trail.len() - mark.trail) as u64;
        while self.trail.len() > mark.trail {
            match self.trail.pop().expect("the trail is longer than the mark") {
                Change::Token(id, old) => self.tokens[id.0 as usize] = *old,
                Change::Mentioned(id) => _ = self.mentions[id.0 as usize].pop(),
                Change::Depended(id) => _ = self.dependents[id.0 as usize].pop(),
                Change::Shelved(shelf) => _ = self.shelves.get_mut(&shelf).map(Vec::pop),
                Change::Inserted(timeline, position) => _ = self.rows[timeline.0].tokens.remove(position),
                Change::Extracted(timeline, position, id) => self.rows[timeline.0].tokens.insert(position, id),
                Change::Tail(timeline, old) => self.rows[timeline.0].tail = old,
                Change::FlawAdded => _ = self.agenda.pop(),
                Change::FlawTaken(index, posted) => self.agenda.insert(index, *posted),
                Change::Use(id, old) => _ = self.replace_use(id, *old),
                Change::Watched(variable) => _ = self.watchers.get_mut(&variable).map(Vec::pop),
                Change::Carried(id) => _ = self.carried.get_mut(&id).map(Vec::pop),
            }
        }
        self.network.undo(mark.network);
        self.arguments.undo(mark.arguments);
        self.tokens.truncate(mark.tokens);
        self.mentions.truncate(mark.tokens);
        self.dependents.truncate(mark.tokens);
        self.pins.truncate(mark.tokens);
        self.uses.truncate(mark.uses);
        self.ties.truncate(mark.ties);
        self.undecided.truncate(mark.undecided);
        (self.network.level, self.progress) = (mark.level, mark.progress);
    }

    /// Does `change` to the arguments, and on a conflict blames all that had a say in them.
    pub fn constrain(
        &mut self,
        change: impl FnOnce(&mut Arguments, Level) -> Result<(), Conflict>,
    ) -> Result<(), Conflict> {
        change(&mut self.arguments, self.network.level).inspect_err(|_| self.blame_arguments())
    }

    pub fn blame_arguments(&mut self) {
        self.network.culprits.extend(self.arguments.culprits(self.network.base_level));
    }
}
