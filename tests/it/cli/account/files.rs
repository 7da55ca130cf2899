//! A run leaves alone the files that are not its own, and leaves none of its own behind.

use super::with_lamp;
use crate::support::Scratch;

#[test]
fn force_deletes_no_file_that_a_user_put_into_a_dump() {
    for name in ["my-prices.csv", "files/notes.txt"] {
        let scratch = with_lamp();
        scratch.run("convert in.json -o x.2549").exits(0);
        scratch.write(&format!("x.2549/{name}"), "Part,Price\nLAMP,9\n");
        let before = scratch.tree("x.2549");
        scratch.run("convert in.json -o x.2549 --force").exits(2).says(name);
        assert_eq!(scratch.tree("x.2549"), before);
    }
}

#[test]
fn a_batch_replaces_no_file_that_is_not_an_output() {
    let scratch = with_lamp();
    scratch.write("out/in.csv", "My own notes\n");
    scratch.run("convert in.json --to csv --out-dir out --force").exits(2).says("did not write");
    assert_eq!(scratch.read("out/in.csv"), "My own notes\n");
}

#[test]
#[cfg(unix)]
fn force_keeps_an_output_private() {
    use std::os::unix::fs::PermissionsExt;
    let scratch = with_lamp();
    for (output, file) in [("x.pdx", "x.pdx"), ("x.2549", "x.2549/003_CAGE.csv")] {
        scratch.run(&format!("convert in.json -o {output}")).exits(0);
        std::fs::set_permissions(scratch.path(file), PermissionsExt::from_mode(0o600)).unwrap();
        scratch.run(&format!("convert in.json -o {output} --force")).exits(0);
        assert_eq!(scratch.path(file).metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }
}

#[test]
#[cfg(unix)]
fn an_interrupted_run_leaves_nothing_in_the_temporary_folder() {
    use std::io::Read;
    use std::os::unix::process::ExitStatusExt;
    use std::process::Stdio;
    let parts: String = (0..20_000).map(|number| format!("P-{number},1\n")).collect();
    let scratch = Scratch::with("in.csv", format!("Part Number,Quantity\n{parts}"));
    std::fs::create_dir(scratch.path("tmp")).unwrap();
    let mut command = scratch.command();
    command
        .args(["convert", "in.csv", "--to", "json", "-o", "-"])
        .env("TMPDIR", scratch.path("tmp"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    // The output is larger than a pipe, so the run now waits with its temporary file in place.
    let mut pipe = child.stdout.take().unwrap();
    pipe.read_exact(&mut [0]).unwrap();
    let count = || scratch.path("tmp").read_dir().unwrap().count();
    assert_eq!(count(), 1);
    scratch.tool("sh", &["-c", &format!("kill -INT {}", child.id())]).exits(0);
    assert_eq!(child.wait().unwrap().signal(), Some(2));
    assert_eq!(count(), 0);
}

#[cfg(feature = "sqlite")]
mod database {
    use rusqlite::Connection;

    use super::*;

    fn database(sql: &str) -> (Scratch, Connection) {
        let scratch = with_lamp();
        std::fs::create_dir(scratch.path("in")).unwrap();
        scratch.run("convert in.json -o in/x.2549.sqlite").exits(0);
        let connection = Connection::open(scratch.path("in/x.2549.sqlite")).unwrap();
        connection.execute_batch(sql).unwrap();
        (scratch, connection)
    }

    #[test]
    fn a_generated_column_is_read() {
        let (scratch, _) = database(
            "CREATE TABLE XPRICES (EACH, TEN AS (EACH * 10)); INSERT INTO XPRICES VALUES (47)",
        );
        scratch.run("convert in/x.2549.sqlite -o x.2549").exits(0);
        assert_eq!(scratch.read("x.2549/XPRICES.csv"), "EACH,TEN\r\n47,470\r\n");
    }

    #[test]
    fn a_database_with_a_log_is_read_whole_and_gets_no_file_beside_it() {
        let (scratch, connection) = database(
            "PRAGMA journal_mode = WAL; CREATE TABLE XNOTES (NOTE); INSERT INTO XNOTES VALUES ('logged')",
        );
        // A copy of a database that is in use has its last changes in the log.
        for name in ["x.2549.sqlite", "x.2549.sqlite-wal"] {
            scratch.write(&format!("copy/{name}"), scratch.bytes(&format!("in/{name}")));
        }
        drop(connection);
        for folder in ["in", "copy"] {
            let before = scratch.tree(folder);
            let run = scratch.run(&format!("convert {folder}/x.2549.sqlite --to json -o -"));
            run.exits(0).says("logged");
            assert_eq!(scratch.tree(folder), before);
        }
    }
}
