//! What each part of AP203 becomes, and the files of real exporters.

use cmconv::model::{Effectivity, Package};

use super::{exchange, fixture, lines, open, part, product, read_bytes};
use crate::support::{Scratch, sample};

fn pump() -> Package {
    open(fixture("controlled.stp")).package
}

#[test]
fn occurrences_are_summed_and_a_quantified_usage_is_honoured() {
    let expected =
        ["P-100 B > P-200 B : 1", "P-100 B > P-300 - : 2 H1,H2", "P-100 B > P-400 A : 0.25 metre"];
    assert_eq!(lines(&pump()), expected);
}

#[test]
fn a_version_has_its_names_source_drawing_approval_and_marking() {
    let package = pump();
    let it = product(&package, "P-100");
    assert_eq!([&it.source, &it.name, &it.make_or_buy], ["1ABC5", "Pump", "Make"]);
    assert_eq!([&it.owner.name, &it.defined_by.number], ["Design engineer", "D-100"]);
    assert_eq!([&*it.lifecycle, &*it.released], ["Production", "2024-04-09T14:30:00-05:00"]);
    assert_eq!([&it.history[0].user.name, &it.markings.security], ["Board chair", "U"]);
    assert_eq!(product(&package, "P-200").name, "Gehäuse Ø40, maker's own");
    assert!(product(&package, "D-100").sort().is_document());
    let contacts: Vec<_> = package.contacts.iter().map(|it| [&it.name, &it.city]).collect();
    assert_eq!(contacts, [["Design engineer", "Portsmouth"], ["Board chair", ""]]);
}

#[test]
fn substitutes_alternates_and_stock_are_not_lines() {
    let package = pump();
    let substitute = &product(&package, "P-100").bom[0].substitutes[0].product;
    assert_eq!([&substitute.number, &*substitute.revision], ["P-200", "A"]);
    assert_eq!(product(&package, "P-300").substitutes[0].product.number, "P-310");
    assert_eq!(product(&package, "P-200").made_from[0].number, "P-500");
}

fn ranges(ranges: &[Effectivity]) -> Vec<String> {
    ranges.iter().map(|it| format!("{} {:.10}..{:.10}", it.basis, it.first, it.last)).collect()
}

#[test]
fn effectivity_is_by_serial_lot_and_date() {
    let package = pump();
    let (bom, item) = (&product(&package, "P-100").bom, &package.configuration_items[0]);
    assert_eq!(ranges(&bom[0].effectivity), ["Serial 0101.."]);
    assert_eq!(ranges(&bom[2].effectivity), ["Lot L7..L7", "Date 2024-03-12..2024-04-09"]);
    assert_eq!([&item.identifier, &item.products[0].number], ["CI-1", "P-100"]);
}

#[test]
fn the_later_protocols_turn_make_from_and_dates_round() {
    let data = part(1, "'A','',''", "'',''")
        + &part(2, "'B','',''", "'',''")
        + "#3=MAKE_FROM_USAGE_OPTION('1','','',#12,#22,1,'',$);
           #4=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','','',#12,#22,$);
           #5=DATED_EFFECTIVITY('1',$,#6); #6=CALENDAR_DATE(2024,2,1);
           #7=APPLIED_EFFECTIVITY_ASSIGNMENT(#5,(#4));";
    let package = read_bytes(exchange("", &data)).unwrap().package;
    assert_eq!(product(&package, "A").made_from[0].number, "B");
    assert_eq!(ranges(&product(&package, "A").bom[0].effectivity), ["Date 2024-01-02.."]);
}

#[test]
fn the_strictest_classification_of_a_version_or_its_usages_holds() {
    let data = part(1, "'A','',''", "'',''")
        + &part(2, "'B','',''", "'',''")
        + "#3=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','','',#12,#22,$);
           #4=SECURITY_CLASSIFICATION_LEVEL('confidential'); #5=SECURITY_CLASSIFICATION('','',#4);
           #6=SECURITY_CLASSIFICATION_LEVEL('secret'); #7=SECURITY_CLASSIFICATION('','',#6);
           #8=APPLIED_SECURITY_CLASSIFICATION_ASSIGNMENT(#5,(#11,#22));
           #9=APPLIED_SECURITY_CLASSIFICATION_ASSIGNMENT(#7,(#3));";
    let package = read_bytes(exchange("SwSTEP", &data)).unwrap().package;
    assert_eq!(["A", "B"].map(|it| &product(&package, it).markings.security), ["S", "C"]);
}

#[test]
fn a_restriction_on_what_is_no_product_marks_the_package() {
    let data = "#1=VERSIONED_ACTION_REQUEST('1','','',''); #2=SECURITY_CLASSIFICATION_LEVEL('NATO');
        #3=SECURITY_CLASSIFICATION('','',#2); #4=APPLIED_SECURITY_CLASSIFICATION_ASSIGNMENT(#3,(#1));";
    assert_eq!(read_bytes(exchange("", data)).unwrap().package.markings.security, "NATO");
}

#[test]
#[ignore = "needs CMCONV_SAMPLES"]
fn real_exports_have_their_known_counts_and_convert_to_valid_files() {
    for (name, counts) in [
        ("as1-oc-214.stp", (9, 9, 13)),
        ("s1-c5-214.stp", (5, 4, 5)),
        ("koch-Follower_Arm.STEP", (13, 12, 25)),
        ("squareboy-onshape-242.step", (4, 3, 6)),
    ] {
        let (scratch, path) = (Scratch::new(), sample(&format!("step/{name}")));
        let Package { products, contacts, .. } = open(&path).package;
        let lines = || products.iter().flat_map(|it| &it.bom);
        let total: u32 = lines().map(|it| it.quantity.parse::<u32>().unwrap()).sum();
        assert_eq!((products.len(), lines().count(), total), counts, "{name}");
        let is_bare =
            products.iter().all(|it| it.revision.is_empty() && it.markings.security.is_empty());
        assert!(is_bare && contacts.is_empty() && lines().all(|it| it.designators.is_empty()));
        for output in ["out.pdx", "out.836.xml", "out.2549"] {
            let arguments = ["convert", &path, "-o", output, "--verify", "--markings", "none"];
            scratch.cmconv(&arguments).exits(0).says("geometry is not converted");
            scratch.cmconv(&["validate", "--strict", output]).exits(0);
        }
    }
}
