use std::fs;
use std::path::PathBuf;

use strongline_compare::{Error, Instance, Status};
use tempfile::{TempDir, tempdir};

fn files(folder: &TempDir, names: &str) -> Vec<PathBuf> {
    let paths: Vec<PathBuf> = names.split(' ').map(|name| folder.path().join(name)).collect();
    paths.iter().for_each(|path| fs::write(path, "").unwrap());
    paths
}

fn groups(paths: &[PathBuf]) -> Vec<String> {
    let name = |file: &PathBuf| file.file_name().unwrap().to_string_lossy().into_owned();
    let group = |instance: &Instance| instance.files.iter().map(name).collect::<Vec<_>>().join("+");
    Instance::collect(paths).unwrap().iter().map(group).collect()
}

#[test]
fn problems_find_their_domains() {
    let folder = tempdir().unwrap();
    let paths = files(&folder, "a.json d.ddl p.pdl q.PDL e.pdl e.ddl joined.ddl a.json");
    assert_eq!(groups(&paths), ["a.json", "d.ddl+p.pdl", "d.ddl+q.PDL", "e.ddl+e.pdl", "joined.ddl"]);
    assert_eq!(groups(&files(&folder, "p.pdl d.ddl")), ["d.ddl+p.pdl"]);
    assert!(matches!(Instance::collect(&files(&folder, "p.pdl")), Err(Error::NoDomain(_))));
}

#[test]
fn a_folder_stands_for_its_listing_or_else_its_files() {
    let folder = tempdir().unwrap();
    let (paths, listing) = ([folder.path().to_owned()], folder.path().join("expected.tsv"));
    assert!(matches!(Instance::collect(&paths), Err(Error::EmptyFolder(_))));
    files(&folder, "b.json a.ddl a.pdl notes.txt");
    assert_eq!(groups(&paths), ["a.ddl+a.pdl", "b.json"]);

    fs::write(&listing, "files\tverdict\r\nb.json\tno-plan\r\n\r\na.ddl a.pdl\topen\r\n").unwrap();
    let expected: Vec<_> = Instance::collect(&paths).unwrap().iter().map(|instance| instance.expected).collect();
    assert_eq!(expected, [Some(Status::NoPlan), None]);

    fs::write(&listing, "files\tverdict\nb.json\tsat\n").unwrap();
    assert!(matches!(Instance::collect(&paths), Err(Error::Malformed { line: 2, .. })));
    fs::write(&listing, "files\tverdict\nmissing.json\tplan\n").unwrap();
    assert!(matches!(Instance::collect(&paths), Err(Error::File { .. })));
}
