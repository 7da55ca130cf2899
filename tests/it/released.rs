//! Files that a released commit wrote still open whole.
//!
//! `fixtures/released/COMMIT/written` has what that commit made of `sources`. Never write them anew.

use crate::dump_routes::tables;
use crate::same_xml::assert_same;
use crate::support::{Scratch, project};

#[test]
fn each_released_file_gives_back_its_source() {
    let mut count = 0;
    for release in std::fs::read_dir(project("fixtures/released")).unwrap() {
        let release = release.unwrap().path();
        let paths = |folder| release.join(folder).read_dir().unwrap().map(|it| it.unwrap().path());
        let name = |path: &std::path::Path| path.file_name().unwrap().to_str().unwrap().to_owned();
        for written in paths("written") {
            let stem = format!("{}.", name(&written).split('.').next().unwrap());
            let source = paths("sources").find(|it| name(it).starts_with(&stem)).unwrap();
            let (scratch, back) = (Scratch::new(), name(&source));
            let input = written.to_str().unwrap();
            scratch.cmconv(&["convert", input, "-o", &back, "--deny", "lost", "--verify"]).exits(0);
            if source.is_dir() {
                assert_eq!(tables(scratch.path(&back)), tables(&source), "{input}");
            } else {
                assert_same(&std::fs::read_to_string(source).unwrap(), &scratch.read(&back), input);
            }
            count += 1;
        }
    }
    assert_eq!(count, 9);
}
