//! An output is whole or not there, and nothing is replaced unasked.

use super::clean;
use crate::support::Scratch;

#[test]
fn an_output_is_replaced_only_by_force() {
    let scratch = Scratch::with("out.json", "old");
    scratch.run("convert DEMO -o out.json").exits(2).says("out.json: it exists already; --force");
    assert_eq!(scratch.read("out.json"), "old");
    scratch.run("convert DEMO -o out.json --force").exits(0);
    assert_eq!(scratch.json("out.json")["format"], "cmconv");
    assert_eq!(scratch.tree(""), ["out.json"]);
}

#[test]
fn a_dump_is_replaced_whole() {
    let scratch = Scratch::with("small.xml", clean());
    scratch.run("convert small.xml -o fresh.2549").exits(0);
    scratch.run("convert DEMO -o out.2549").exits(0);
    scratch.run("convert small.xml -o out.2549/ --force").exits(0);
    assert_eq!(scratch.tree("out.2549"), scratch.tree("fresh.2549"));
}

#[test]
fn a_folder_with_other_work_in_it_is_never_replaced() {
    let scratch = Scratch::with("sheets.2549/budget.csv", "a,b\n1,2\n");
    scratch.run("convert DEMO -o dump.2549").exits(0);
    scratch.write("dump.2549/letter.docx", "mine");
    scratch.run("convert DEMO -o tracked.2549").exits(0);
    scratch.write("tracked.2549/.git/HEAD", "mine");
    for folder in ["sheets.2549", "dump.2549", "tracked.2549"] {
        let before = scratch.tree(folder);
        scratch.run(&format!("convert DEMO -o {folder} --force")).exits(2).says("is not a dump");
        assert_eq!(scratch.tree(folder), before);
    }
}

#[test]
fn a_package_can_be_converted_onto_itself() {
    let scratch = Scratch::new();
    scratch.run("convert DEMO -o a.pdx").exits(0);
    let before = scratch.unzip("a.pdx");
    scratch.run("convert a.pdx -o a.pdx --force --verify").exits(0);
    assert!(scratch.unzip("a.pdx") == before);
}

#[test]
#[cfg(unix)]
fn a_disk_that_takes_no_more_is_one_clear_error() {
    for output in ["out.pdx", "out.pdx.xml", "out.json", "out.836.xml", "out.2549", "out.2549.zip"]
    {
        let scratch = Scratch::with("in.xml", super::departing(200));
        let line = format!("trap '' XFSZ; ulimit -f 1; \"$0\" convert in.xml -o {output}");
        let run = scratch.shell(&line).exits(2);
        assert_eq!(run.text(), format!("error: {output}: File too large\n"));
        assert_eq!(scratch.tree(""), ["in.xml"]);
    }
}

#[test]
#[cfg(unix)]
fn a_closed_pipe_is_quiet() {
    let scratch = Scratch::new();
    let demo = super::demo();
    let commands: [&[&str]; 3] =
        [&["convert", &demo, "-o", "-", "--to", "json", "-q"], &["validate", &demo], &["rules"]];
    for arguments in commands {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = crate::support::Run::of(scratch.command().args(arguments).stdout(writer));
        assert_eq!(run.exits(0).text(), "");
    }
}

#[test]
#[cfg(unix)]
fn named_pipes_are_read_and_written_and_stay_pipes() {
    let scratch = Scratch::with("in.xml", clean());
    let line = "mkfifo from to; cat in.xml >from & cat to >out & \
                \"$0\" convert from -o to --to json && wait && test -p to";
    scratch.shell(line).exits(0);
    assert_eq!(scratch.json("out")["format"], "cmconv");
}

#[test]
#[cfg(unix)]
fn a_link_at_the_output_is_not_followed() {
    let scratch = Scratch::new();
    std::os::unix::fs::symlink("elsewhere", scratch.path("out.json")).unwrap();
    scratch.run("convert DEMO -o out.json").exits(2).says("it exists already");
    scratch.run("convert DEMO -o out.json --force").exits(0);
    assert_eq!(scratch.tree(""), ["out.json"]);
}
