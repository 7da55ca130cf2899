//! The HTML report, as a file and in a browser.

use serde_json::{Value, json};

use super::{faulty, tree::chain};
use crate::support::{Scratch, project};

/// Text that would be markup, or the end of a script, if it were not escaped.
const MARKUP: &str = "</script><b id='stray'>R&D $data$ <!--";

/// A folder with the report of a marked package in which every value is [`MARKUP`].
fn marked() -> Scratch {
    let markings = json!({"security": "S", "export_control": MARKUP});
    let product = json!({"number": MARKUP, "name": MARKUP, "markings": markings});
    let package = json!({
        "description": MARKUP,
        "markings": {"distribution": "D"},
        "products": [product],
        "changes": [{"number": MARKUP, "status": MARKUP}],
    });
    let document = format!(r#"{{"format": "cmconv", "version": 1, "package": {package}}}"#);
    let scratch = Scratch::with("x.json", document);
    scratch.run("convert x.json -o x.html").exits(0);
    scratch
}

#[test]
fn a_report_needs_no_other_file_and_says_what_it_leaves_out() {
    let scratch = Scratch::new();
    let run = scratch.run("convert DEMO -o x.html").exits(0);
    run.says("not in the output: 4 attached files, item system key (16)");
    let page = scratch.read("x.html");
    assert!(page.contains("It leaves out 4 attached files and 21 system keys."));
    assert!(["src=", "href=", "url(", "://"].iter().all(|link| !page.contains(link)));
    scratch.run("convert DEMO -o y.html").exits(0);
    assert!(page == scratch.read("y.html"));
}

#[test]
fn errors_are_shown_and_hold_nothing_back_but_a_denied_loss_does() {
    let scratch = Scratch::with("a.xml", faulty());
    scratch.run("convert a.xml -o x.html").exits(0).says("in spite of 1 error");
    assert!(scratch.read("x.html").contains(r#"<li class="error"><b>1</b> error</li>"#));
    scratch.run("convert DEMO -o y.html --deny lost").exits(1).says("Wrote nothing");
}

#[test]
fn markings_are_in_the_page_itself_and_text_is_never_markup() {
    let page = marked().read("x.html");
    let banner = "\"restricted\">SECRET · Distribution statement D · Export control &lt;";
    assert_eq!(page.matches(banner).count(), 2);
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(!page.contains("<b id") && !page.contains("<!--"));
}

/// Opens `x.html` in Chromium, and gives what `steps` returns. They can use `html.js`.
fn in_browser(scratch: &Scratch, steps: &str) -> Value {
    let tools = std::fs::read_to_string(project("tests/it/cli/html.js")).unwrap();
    let script = format!("<script>{{{tools}\nreport(() => {{{steps}}});}}</script></body>");
    scratch.write("test.html", scratch.read("x.html").replace("</body>", &script));
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
        --disable-background-networking --disable-component-update --window-size=1280,900 \
        --user-data-dir=profile --dump-dom test.html";
    // Chromium refuses to start as root with its sandbox on.
    let is_root = scratch.tool("id", &["-u"]).stdout.trim() == "0";
    let flags = flags.split_whitespace().chain(is_root.then_some("--no-sandbox"));
    let page = scratch.tool("chromium", &flags.collect::<Vec<_>>()).exits(0).stdout;
    let answer = page.split("data-answer=\"").nth(1).and_then(|rest| rest.split('"').next());
    let answer = percent_encoding::percent_decode_str(answer.expect("the steps did not run"));
    serde_json::from_str(&answer.decode_utf8().unwrap()).unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn the_tree_expands_and_is_searched() {
    let scratch = Scratch::new();
    scratch.run("convert DEMO -o x.html").exits(0);
    let steps = r##"
        const seen = { start: numbers().length };
        click("#collapse");
        seen.collapsed = numbers();
        press("ArrowRight", "ArrowDown", "Enter", "ArrowDown");
        seen.byKeys = [numbers().length, text("#details h3")];
        click("#row-1 .twist");
        seen.byMouse = numbers().length;
        seen.byName = search("capacitor 1 uf");
        seen.details = text("#details td, #details .total");
        seen.byMaker = search("ss3305");
        seen.byDesignator = search("c3");
        seen.nothing = [search("[zz"), text("#status")];
        click("#tab-changes");
        seen.redlines = [text("del")[0], text("ins")];
        click("#changes .link");
        seen.linked = text("#tree [aria-selected=true] > :first-child");
        return seen;"##;
    let details = [
        ["Example Passives", "EP0603-X105K", "Approved", "Preferred"].as_slice(),
        &["Placeholder Components", "PC-C0603-1U", "Approved", "Alternate"],
        &["200-1100 rev C", "Power board", "2 EA", "C1, C2"],
        &["200-1200 rev A", "Sensor board", "3 EA", "C1, C2, C3"],
        &["Total in one 100-1000 rev B: 5"],
    ];
    let expected = json!({
        "start": 18,
        "collapsed": ["100-1000", "400-1003"],
        "byKeys": [13, ["300-1110 rev BProduction"]],
        "byMouse": 8,
        "byName": ["100-1000", "200-1100", "400-2001", "200-1200", "400-2001"],
        "details": details.concat(),
        "byMaker": ["100-1000", "200-1100", "400-3001"],
        "byDesignator": ["100-1000", "200-1200", "400-2001"],
        "nothing": [[], ["No matches"]],
        "redlines": ["1", ["2", "R1, R2"]],
        "linked": ["200-1100"],
    });
    assert_eq!(in_browser(&scratch, steps), expected);
}

#[test]
#[ignore = "needs Chromium"]
fn a_deep_and_heavily_shared_tree_is_drawn_in_part_and_printed_whole() {
    let scratch = chain(2_000, 2);
    scratch.run("convert x.json -o x.html").exits(0);
    let steps = r##"
        click("#expand");
        const drawn = numbers().length;
        dispatchEvent(new Event("beforeprint"));
        const printed = numbers().length;
        search("p2000");
        return [drawn < 100, printed, text("#details h3")];"##;
    assert_eq!(in_browser(&scratch, steps), json!([true, 4_001, ["P2000"]]));
}

#[test]
#[ignore = "needs Chromium"]
fn a_printout_has_every_section_and_the_markings_at_both_ends() {
    let steps = r##"
        const rules = [...document.styleSheets[0].cssRules];
        rules.find((rule) => rule.conditionText === "print").media.mediaText = "all";
        const parts = [...document.querySelectorAll(".banner, main h2, #search")];
        const printed = parts.filter((it) => it.checkVisibility());
        return printed.map((it) => it.textContent.split(" ")[0]);"##;
    let expected = json!(["SECRET", "Structure", "Changes", "Findings", "Package", "SECRET"]);
    assert_eq!(in_browser(&marked(), steps), expected);
}

#[test]
#[ignore = "needs Chromium"]
fn text_stays_text_in_a_browser() {
    let steps = r##"
        dispatchEvent(new Event("beforeprint"));
        return [text("#stray"), numbers(), text("#details > p"), text("#changes .badge")];"##;
    assert_eq!(in_browser(&marked(), steps), json!([[], [MARKUP], [MARKUP], [MARKUP]]));
}
