//! Problems with plans for them, validated.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use strongline_formats::{ReadOptions, Source, read_problem};
use strongline_model::{Number, Plan, Problem, Timeline, Token, Verdict};
use strongline_process::{ProcessSolver, Profile};
use strongline_report::{TextOptions, plan_html, plan_svg, validation_text, verdict_text};
use strongline_smt::Run;
use strongline_validator::{Validation, validate};

pub struct Example {
    pub problem: Problem,
    pub plan: Plan,
    pub validation: Validation,
}

impl Example {
    pub fn new(problem: Problem, plan: Plan) -> Self {
        let validation = with_run(|run| validate(&problem, &plan, run).unwrap());
        Self { problem, plan, validation }
    }

    /// One row for each timeline that is not observed. A token is `Value(argument)@start:end`, or as much as applies.
    pub fn written(problem: Problem, rows: &[&str]) -> Self {
        let mut plan = Plan { uses: None, ..Plan::empty(&problem) };
        let planned = problem.each_timeline().filter(|(_, timeline)| timeline.observations().is_none());
        for ((id, timeline), row) in planned.zip_eq(rows) {
            plan.timelines[id.0].tokens = row.split_whitespace().map(|text| token(&problem, timeline, text)).collect();
        }
        Self::new(problem, plan)
    }

    /// What `solve` would show of a strong plan, and `validate` of any other.
    pub fn text(&self, options: &TextOptions) -> String {
        match self.validation.support() {
            Some(support) => verdict_text(&self.problem, &Verdict::Plan(self.plan.clone()), Some(support), options),
            None => validation_text(&self.problem, &self.plan, &self.validation, options),
        }
    }

    pub fn svg(&self) -> String {
        plan_svg(&self.problem, &self.plan, &self.validation)
    }

    pub fn html(&self) -> String {
        plan_html(&self.problem, &self.plan, &self.validation)
    }
}

fn token(problem: &Problem, timeline: &Timeline, text: &str) -> Token {
    fn split(text: &str, at: char) -> (&str, Option<Number>) {
        text.split_once(at).map_or((text, None), |(rest, time)| (rest, Some(time.parse().unwrap())))
    }
    let (text, commanded_end) = split(text, ':');
    let (text, commanded_start) = split(text, '@');
    let (name, argument) = text.trim_end_matches(')').split_once('(').unwrap_or((text, ""));
    let (value, declared) = timeline.each_value().find(|(_, value)| value.name == name).expect(name);
    let arguments = declared.parameters.iter().map(|&kind| {
        (0..=problem[kind].domain.bounds().1).find(|&each| problem[kind].domain.spell(each) == argument).unwrap()
    });
    Token { value, arguments: arguments.collect(), commanded_start, commanded_end }
}

pub fn with_run<T>(work: impl FnOnce(&Run) -> T) -> T {
    work(&Run::new(&ProcessSolver::find(Profile::Z3).unwrap()))
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub fn parse(name: &str, text: &str) -> Problem {
    read_problem(&[Source::new(name, text)], &ReadOptions::default()).unwrap().problem
}

/// The problem at `path` in the repository, with just the file's name in its source lines.
pub fn load(path: &str) -> Problem {
    parse(path.rsplit('/').next().unwrap(), &std::fs::read_to_string(repository().join(path)).unwrap())
}

pub fn edge(name: &str, rows: &[&str]) -> Example {
    Example::written(load(&format!("tests/cases/edge/{name}.json")), rows)
}

pub const PASSES: &str = "Hidden Visible Hidden Visible Hidden";
pub const PACKETS: &str = "Idle:12 Send1:17 Idle:35 Send2:40 Idle:46";

pub fn satellite() -> Example {
    edge("satellite-p2-h46", &[PASSES, PACKETS])
}

/// The second packet goes one unit before the satellite is surely in view.
pub fn early_satellite() -> Example {
    edge("satellite-p2-h46", &[PASSES, "Idle:12 Send1:17 Idle:34 Send2:39 Idle:46"])
}

/// A rover with arguments, an overlapping timeline and both kinds of resource, which leaves the ridge at `departure`.
fn survey_leaving_at(departure: u32, tasks: &str) -> Example {
    let route = format!("At(Dock):6 _Go(Ridge) At(Ridge):{departure} _Go(Crater) At(Crater):60");
    Example::written(parse("survey.ddl", include_str!("survey.ddl")), &[&route, tasks])
}

pub fn survey() -> Example {
    survey_leaving_at(30, "_Drill(Ridge)@17 Photo(Ridge)@20:28 _Drill(Crater)@41")
}

/// A photo starts while the rover may still be driving, which overloads the power bus.
pub fn overloaded_survey() -> Example {
    survey_leaving_at(30, "_Drill(Ridge)@17 Photo(Ridge)@15:22")
}

/// It drills at the crater alone, but the goal is the ridge.
pub fn misplaced_survey() -> Example {
    survey_leaving_at(30, "_Drill(Crater)@41")
}

/// A line of `machines`, each of which runs `cycles` jobs of three tokens while one shift is on.
pub fn factory(machines: usize, cycles: usize) -> Example {
    let horizon = 40 * cycles + 20;
    let components = (0..machines).map(|index| {
        format!(
            "COMPONENT Machine{index} {{FLEXIBLE state(primitive)}} : Machine;
             SYNCHRONIZE Machine{index}.state {{ VALUE _Cut() {{
               shift Crew.shift.Working(); DURING [0, +INF] [0, +INF] shift;
               draw Power.load.REQUIREMENT(?load); EQUALS draw; ?load = 1;
             }} }}"
        )
    });
    let model = format!(
        "DOMAIN factory {{
           TEMPORAL_MODULE time = [0, {horizon}], 100;
           COMP_TYPE RenewableResource Supply ({machines})
           COMP_TYPE SingletonStateVariable Machine (Idle(), _Cut(), Cool()) {{
             VALUE Idle() [1, +INF] MEETS {{ _Cut(); }}
             VALUE _Cut() [10, 15] MEETS {{ Cool(); }}
             VALUE Cool() [5, 20] MEETS {{ Idle(); }}
           }}
           COMP_TYPE SingletonStateVariable Shift (Working()) {{ VALUE Working() [1, +INF] MEETS {{ Working(); }} }}
           COMPONENT Crew {{FLEXIBLE shift(primitive)}} : Shift;
           COMPONENT Power {{FLEXIBLE load(primitive)}} : Supply;
           {}
         }}
         PROBLEM factory (DOMAIN factory) {{ }}",
        components.format("\n")
    );
    let row = |machine: usize| {
        let starts = (0..cycles).map(|cycle| 40 * cycle + 8 + (machine * 7) % 20 + (cycle * machine) % 5);
        starts.map(|start| format!("Idle:{start} _Cut Cool:{}", start + 26)).join(" ") + &format!(" Idle:{horizon}")
    };
    let rows = std::iter::once(format!("Working:{horizon}")).chain((0..machines).map(row)).collect_vec();
    Example::written(parse("factory.ddl", &model), &rows.iter().map(String::as_str).collect_vec())
}
