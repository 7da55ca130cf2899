//! A problem, the request that answers it and the order that answers that, in each format.

use cmconv::Options;
use cmconv::model::Change;

use super::{fixture, open, write};
use crate::support::Scratch;

/// The loop in a format's own fields alone, and the changes that come back from there.
fn natively(name: &str) -> (Scratch, Vec<Change>) {
    let (scratch, mut options) = (Scratch::new(), Options::default());
    (options.no_carry, options.verify) = (true, true);
    assert!(open(fixture("change-loop.json")).write(scratch.path(name), &options).unwrap().written);
    let changes = open(scratch.path(name)).package.changes.into();
    (scratch, changes)
}

#[track_caller]
fn assert_is_the_loop(changes: &[Change]) {
    let [problem, request, order] = changes else { panic!("{changes:#?}") };
    assert_eq!(
        [&problem.cause, &problem.disposition],
        ["Fatigue at the fillet", "Redesign the flange"]
    );
    assert_eq!([&request.answers[0].number, &order.answers[0].number], ["PR-3", "ECR-7"]);
    assert_eq!(
        [&request.reason, &order.approvals[0].approver.name],
        ["The flange cracks", "Board chair"]
    );
    assert_eq!(
        [&*order.affected[0].product.revision, &*order.affected[0].new_revision],
        ["A", "B"]
    );
}

#[test]
fn a_request_and_its_change_are_read_from_ap203() {
    let changes = open(fixture("controlled.stp")).package.changes;
    let [request, order] = &changes[..] else { panic!("{changes:#?}") };
    assert_eq!(
        [&request.number, &*request.kind, &*request.status],
        ["ECR-7", "Change Request", "Approved"]
    );
    assert_eq!(
        [&request.reason, &request.originator.name],
        ["The flange cracks", "Design engineer"]
    );
    assert_eq!(
        [&order.number, &order.title, &order.cause],
        ["ECO-9", "Thicker flange", "Fatigue at the fillet"]
    );
    assert_eq!(
        [&*order.affected[0].product.revision, &*order.affected[0].new_revision],
        ["A", "B"]
    );
    assert_eq!([&order.answers[0].number, &*order.approvals[0].decision], ["ECR-7", "Approve"]);
}

#[test]
fn ap203_holds_all_of_it() {
    let (scratch, changes) = natively("out.stp");
    assert_eq!(changes, open(fixture("change-loop.json")).package.changes[..]);
    let text = scratch.read("out.stp");
    let count = |entity| text.matches(&format!("={entity}(")).count();
    assert_eq!(["VERSIONED_ACTION_REQUEST", "CHANGE_REQUEST", "CHANGE"].map(count), [2, 2, 1]);
}

#[test]
fn an_order_that_answers_nothing_gets_a_request_that_does_not_come_back() {
    let (scratch, mut document) = (Scratch::new(), open(fixture("change-loop.json")));
    document.package.changes.drain(..2);
    document.package.changes[0].answers.clear();
    write(&mut document, &scratch);
    assert!(scratch.read("out.stp").contains("VERSIONED_ACTION_REQUEST('ECO-9',"));
    assert_eq!(open(scratch.path("out.stp")).package.changes, document.package.changes);
}

#[test]
fn eia836_holds_it_in_its_own_terms() {
    let (scratch, changes) = natively("out.836.xml");
    assert_is_the_loop(&changes);
    let text = scratch.read("out.836.xml");
    let tree = roxmltree::Document::parse(&text).unwrap();
    let action = tree.descendants().find(|it| it.has_tag_name("RecommendedCorrectiveActionText"));
    assert_eq!(action.unwrap().text(), Some("Redesign the flange"));
}

#[test]
fn mil2549_holds_it_in_its_own_tables() {
    let (scratch, changes) = natively("out.2549");
    assert_is_the_loop(&changes);
    assert!(scratch.read("out.2549/251_ECPREV.csv").contains("The flange cracks\nANSWERS: PR-3"));
    assert!(scratch.read("out.2549/850_DOCREVSTAT.csv").contains(",Board chair,"));
}

#[test]
fn pdx_holds_the_steps_and_carries_what_links_them() {
    let (scratch, changes) = natively("out.pdx.xml");
    assert_eq!([&*changes[0].kind, &changes[0].subkind], ["Problem Report", "flaw"]);
    assert!(scratch.read("out.pdx.xml").contains(r#"oldRevision="A" newRevision="B""#));
    scratch.cmconv(&["convert", &fixture("change-loop.json"), "-o", "whole.pdx"]).exits(0);
    assert_is_the_loop(&open(scratch.path("whole.pdx")).package.changes);
}
