//! Overrides of the horizon, the boundary mode and controllability.

use strongline_formats::{Loaded, ReadError, ReadOptions, Source, read_problem};
use strongline_model::Boundary;

use crate::ddl::{STATION, observations};
use crate::support::{JSON, messages, problem};

fn read_with(text: &str, options: ReadOptions) -> Result<Loaded, ReadError> {
    read_problem(&[Source::new("model", text)], &options)
}

#[test]
fn a_new_horizon_leaves_the_observations_alone() {
    for (horizon, warnings) in
        [(80, vec![]), (200, vec!["this observation still ends by 100, the horizon of the domain"])]
    {
        let loaded = read_with(STATION, ReadOptions { horizon: Some(horizon.into()), ..Default::default() }).unwrap();
        assert_eq!(loaded.problem.horizon, horizon.into());
        assert_eq!(observations(&loaded.problem), observations(&problem(STATION)));
        assert_eq!(messages(&loaded.warnings), warnings);
    }
}

#[test]
fn overrides_are_checked_as_the_files_are() {
    let ends_by = ReadOptions { boundary: Some(Boundary::EndsBy), ..Default::default() };
    assert_eq!(read_with(STATION, ends_by.clone()).unwrap().problem.boundary, Boundary::EndsBy);
    assert!(read_with(JSON, ends_by).unwrap_err().to_string().contains("needs the boundary mode `inside`"));
    let instant = ReadOptions { horizon: Some(0.into()), ..Default::default() };
    assert!(read_with(JSON, instant).unwrap_err().to_string().contains("must be positive"));
}

#[test]
fn a_value_is_marked_uncontrollable_by_either_name() {
    let marking =
        |name: &str| read_with(STATION, ReadOptions { uncontrollable: vec![name.to_owned()], ..Default::default() });
    assert!(!problem(STATION).timelines[1].values[0].is_uncontrollable());
    for name in ["Radio.Idle", "Idle"] {
        assert!(marking(name).unwrap().problem.timelines[1].values[0].is_uncontrollable());
    }
    assert!(marking("Radio.Idel").unwrap_err().to_string().contains("did you mean `Radio.Idle`?"));
}
