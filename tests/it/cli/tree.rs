//! `tree` and `where-used`.

use serde_json::{Value, json};

use crate::support::{Scratch, project};

/// A folder with `x.json`, in which each level has `uses` lines for the next.
pub fn chain(levels: usize, uses: usize) -> Scratch {
    let level = |at: usize| {
        let line = json!({"child": {"number": format!("P{}", at + 1)}, "quantity": "1"});
        json!({"number": format!("P{at}"), "bom": vec![line; uses]})
    };
    let package = json!({"products": (0..levels).map(level).collect::<Value>()});
    let document = format!(r#"{{"format": "cmconv", "version": 1, "package": {package}}}"#);
    Scratch::with("x.json", document)
}

#[test]
fn tree_shows_an_assembly_to_the_depth_that_is_asked_for() {
    let expected = "\
Part         Rev     Qty  Find  Name                       Notes
100-1000     B                  Field data logger
├─ 200-1100  C         1     1  Power board                A1 (more levels)
├─ 200-1200  A         1     2  Sensor board               A2 (more levels)
├─ 500-1010  A         1     3  Enclosure, drilled
├─ 500-1020  A         8     4  Screw, M3 x 6, pan head
├─ 500-1030  A    0.35 m     5  Hook-up wire, 22 AWG, red
└─ 900-1000  B         0     6  Assembly instructions
";
    assert_eq!(Scratch::new().run("tree DEMO 100-1000 --depth 1").exits(0).stdout, expected);
}

#[test]
fn where_used_leads_up_to_the_top_and_gives_the_total() {
    let expected = "\
Part            Rev  Qty  Find  Name                              Notes
400-2001        A               Capacitor, 1 uF, 25 V, X7R, 0603
├─ 200-1100     C      2     3  Power board                       C1 and C2
│  └─ 100-1000  B      1     1  Field data logger                 A1
└─ 200-1200     A      3     3  Sensor board                      C1, C2 and C3
   └─ 100-1000  B      1     2  Field data logger                 A2

Total of 400-2001 rev A in one 100-1000 rev B: 5
";
    for part in ["400-2001", "pc-c0603-1u"] {
        assert_eq!(
            Scratch::new().run(&format!("where-used DEMO {part}")).exits(0).stdout,
            expected
        );
    }
}

#[test]
fn where_used_names_uses_that_are_not_lines() {
    let run = |part| Scratch::new().run(&format!("where-used DEMO {part}")).exits(0);
    run("400-1003").says("No assembly uses").says("substitute for 400-1001 rev A in 200-1100");
    run("200-1100").says("Affected by ECO-0042");
}

#[test]
fn a_part_is_chosen_by_revision_and_a_mistyped_one_gets_a_suggestion() {
    let (scratch, legacy) = (Scratch::new(), project("fixtures/legacy.2549"));
    let tops = |part| scratch.cmconv(&["tree", &legacy, part]).stdout.matches("\n7310-1 ").count();
    assert_eq!([tops("7310-1"), tops("7310-1 rev B")], [2, 1]);
    scratch.run("tree DEMO 200-110").exits(2).says("did you mean \"200-1100\"?");
}

#[test]
fn a_cycle_is_cut() {
    let run = Scratch::new().cmconv(&["tree", &project("fixtures/rules/bom-cycle.pdx.xml")]);
    run.exits(0).says("(cycle: it contains itself)");
}

#[test]
fn heavy_sharing_takes_one_row_per_line() {
    let scratch = chain(60, 2);
    let tree = scratch.run("tree x.json").exits(0).says("(continued above)");
    assert_eq!(tree.says("(not in the package)").stdout.lines().count(), 122);
    let uses = scratch.run("where-used x.json P60").exits(0);
    assert_eq!(uses.says(&format!("in one P0: {}", 1_u64 << 60)).stdout.lines().count(), 124);
}

#[test]
fn great_depth_does_not_widen_the_rows() {
    let run = chain(20_000, 1).run("tree x.json").exits(0).says("[20,000] P20000");
    assert!(run.stdout.lines().all(|line| line.chars().count() < 120));
}
