//! What real programs write as PDX.

use cmconv::model::{Index, Qualification};
use cmconv::{Document, Options};

use super::{item, package, read, refusal, rules, written};
use crate::routes::travel;
use crate::same_xml::{assert_same, values};
use crate::support::{Scratch, sample};

const DTD: &str = include_str!("../../../dtd/pdx/pdx.dtd");

fn bom(lines: &str) -> String {
    item("", &format!("<BillOfMaterial>{lines}</BillOfMaterial>"))
}

fn attributes(pairs: &[(&str, &str)]) -> String {
    let pair = |(name, value): &_| format!("<AdditionalAttribute name='{name}' value='{value}'/>");
    let pairs: String = pairs.iter().map(pair).collect();
    format!("<AdditionalAttributes groupLabel='Agile'>{pairs}</AdditionalAttributes>")
}

#[track_caller]
fn assert_comes_back(document: &str) {
    assert_same(document, &travel(document, &[], false), "PDX to PDX");
}

#[test]
fn the_instructions_may_stand_before_or_after_the_dtd_in_either_spelling() {
    let doctype = format!("<!DOCTYPE ProductDataeXchangePackage [\r\n{DTD}]>");
    let plain = read(item("", "")).package;
    for prolog in [
        format!("{doctype}\r\n<?pdx_version 1.0?>\n<?generated_by Oracle/Agile/9.3.3/1?>\r"),
        format!("<?pdx_version \"1.0\"?>\n<?generated_by \"Arena\"?>\n{doctype}"),
        "<!DOCTYPE ProductDataeXchangePackage SYSTEM 'ipc-2571.dtd'>".into(),
    ] {
        let document = read(format!("<?xml version='1.0' ?>\n{prolog}{}", item("", "")));
        assert_eq!((rules(&document), document.package), (vec![], plain.clone()));
    }
}

#[test]
fn an_older_inline_dtd_does_not_excuse_a_departure() {
    let older = format!("{DTD}<!ATTLIST Item site CDATA #IMPLIED>");
    let doctype = format!("<!DOCTYPE ProductDataeXchangePackage [{older}]>");
    let mut document = read(doctype + &item("site='Plant 2'", "<Site name='Plant 3'/>"));
    assert_eq!(rules(&document), ["unknown-attribute", "unknown-element"]);
    let output = written(&mut document, Options::default());
    assert_eq!(values(&output, "AdditionalAttribute", "name")[..2], ["Item/@site", "Site/@name"]);
    assert_eq!(values(&output, "AdditionalAttribute", "value")[..2], ["Plant 2", "Plant 3"]);
    assert_eq!(rules(&read(output)), [""; 0]);
}

#[test]
fn a_padded_revision_has_a_label_and_comes_back_whole() {
    let text = item("revisionIdentifier='A        43927'", "");
    assert_eq!(read(&text).package.products[0].revision.label(), "A");
    assert_comes_back(&text);
}

#[test]
fn a_value_outside_a_list_escapes_through_other() {
    let text = item(
        "globalLifeCyclePhaseCode='Other' globalLifeCyclePhaseCodeOther='Evaluation'",
        "<ApprovedManufacturerList><ApprovedManufacturerListItem manufacturerPartIdentifier='100' \
         globalManufacturerPartStatusCode='Other' globalManufacturerPartStatusCodeOther='Active'/>\
         </ApprovedManufacturerList>",
    );
    let document = read(&text);
    let product = &document.package.products[0];
    assert_eq!(product.lifecycle.as_str(), "Evaluation");
    assert_eq!(product.manufacturers[0].status.meaning(), Some(Qualification::Approved));
    assert_eq!(rules(&document), [""; 0]);
    assert_comes_back(&text);
}

#[test]
fn an_attribute_with_a_role_fills_its_field_and_shows_an_edit_to_it() {
    let pairs = [("Note", "a"), ("UOM", "FT"), ("Note", "b"), ("cage code", "1ABC5"), ("NSN", "1")];
    let text = item("", &attributes(&pairs));
    assert_comes_back(&text);
    let mut document = read(text);
    let it = &mut document.package.products[0];
    assert_eq!(
        [&it.unit, &it.source, &it.stock_number].map(|it| it.as_str()),
        ["FT", "1ABC5", "1"]
    );
    it.unit = "M".into();
    let output = written(&mut document, Options::default());
    assert_eq!(values(&output, "AdditionalAttribute", "value"), ["a", "M", "b", "1ABC5", "1"]);
    assert_eq!(values(&output, "Item", "globalProductUnitOfMeasureCode"), [""; 0]);
}

#[test]
fn the_roles_can_be_given_to_other_attributes() {
    let (scratch, mut options) = (Scratch::new(), Options::default());
    options.attributes.unit = vec!["Einheit".into()];
    let pairs = attributes(&[("UOM", "EA"), ("Einheit", "ST")]);
    let line = "BillOfMaterialItem";
    scratch.write(
        "pdx.xml",
        bom(&format!("<{line} billOfMaterialItemIdentifier='1'>{pairs}</{line}>")),
    );
    let document = Document::read(scratch.path("pdx.xml"), &options).unwrap();
    assert_eq!(document.package.products[0].bom[0].unit, "ST");
}

#[test]
fn a_line_keeps_its_unit_even_when_nothing_is_carried() {
    let mut document = read(bom("<BillOfMaterialItem billOfMaterialItemIdentifier='401'/>"));
    document.package.products[0].bom[0].unit = "FT".into();
    let mut options = Options::default();
    options.no_carry = true;
    let output = written(&mut document, options);
    assert_eq!(values(&output, "AdditionalAttribute", "name"), ["UOM"]);
    assert_eq!(read(output).package.products[0].bom[0].unit, "FT");
}

#[test]
fn both_forms_of_bom_may_name_items_that_were_not_sent() {
    let line = |quantity, names: &[&str]| {
        let name = |it| format!("<ReferenceDesignator referenceDesignatorName='{it}'/>");
        let names: String = names.iter().map(name).collect();
        format!(
            "<BillOfMaterialItem billOfMaterialItemIdentifier='401' itemQuantity='{quantity}'>\
             <ReferenceDesignators>{names}</ReferenceDesignators></BillOfMaterialItem>"
        )
    };
    for text in [bom(&line(2, &["R1", "R2"])), bom(&(line(1, &["R1"]) + &line(1, &["R2"])))] {
        assert_eq!(rules(&read(&text)), [""; 0]);
        assert_comes_back(&text);
    }
}

#[test]
fn a_line_means_the_revision_that_it_names_or_else_the_latest() {
    for count in [3, 30] {
        let revision = |at| {
            format!(
                "<Item itemIdentifier='401' itemUniqueIdentifier='R{at}' \
                 revisionIdentifier='{at}  7'/>"
            )
        };
        let line = |it| {
            format!(
                "<BillOfMaterialItem billOfMaterialItemIdentifier='401' revisionIdentifier='{it}'/>"
            )
        };
        let items = String::from_iter((1..=count).map(revision)) + "</Items>";
        let package =
            read(bom(&["2", "", "99"].map(line).concat()).replace("</Items>", &items)).package;
        let index = Index::new(&package);
        let meant =
            package.products[0].bom.iter().map(|it| index.resolve(&it.child).unwrap().index());
        assert_eq!(Vec::from_iter(meant), [2, count, count]);
    }
}

#[test]
fn attachments_under_a_line_are_read_and_carried() {
    let mut document = read(bom(
        "<BillOfMaterialItem billOfMaterialItemIdentifier='401'><Attachments><Attachment \
         universalResourceIdentifier='a.pdf' isFileIn='No'/></Attachments></BillOfMaterialItem>",
    ));
    assert_eq!(rules(&document), ["invalid-content"]);
    let back = read(written(&mut document, Options::default()));
    assert_eq!(rules(&back), [""; 0]);
    assert_eq!(back.package.products[0].bom[0].attachments[0].location, "a.pdf");
}

#[test]
fn files_may_have_any_name_be_listed_twice_be_in_a_markup_or_be_absent() {
    let file = |name| format!("<Attachment universalResourceIdentifier='{name}' isFileIn='Yes'/>");
    let [drawing, absent, markup] = ["Drawing [rev A].pdf", "absent.pdf", "new (2).pdf"].map(file);
    let change = format!(
        "</Items><Changes><Change changeNumber='1'><AffectedItems><AffectedItem \
         itemIdentifier='100' newRevision='B' obsoleteDate='' effectiveDate=''><AttachmentMarkups>\
         <AttachmentMarkup globalMarkupTypeCode='Add'><AttachmentMarkupRowNew>{markup}\
         </AttachmentMarkupRowNew></AttachmentMarkup></AttachmentMarkups></AffectedItem>\
         </AffectedItems></Change></Changes>"
    );
    let text = item("", &format!("<Attachments>{drawing}{drawing}{absent}</Attachments>"));
    let scratch = Scratch::new();
    scratch.write("in/pdx.xml", text.replace("</Items>", &change));
    scratch.write("in/Drawing [rev A].pdf", "1");
    scratch.write("in/new (2).pdf", "22");
    scratch.cmconv(&["convert", "in", "-o", "out.pdx", "--verify"]).exits(0).says("absent.pdf");
    let document = Document::read(scratch.path("out.pdx"), &Options::default()).unwrap();
    assert_eq!(rules(&document), ["missing-attachment"]);
    assert_eq!(Vec::from_iter(document.files()), [("Drawing [rev A].pdf", 1), ("new (2).pdf", 2)]);
}

#[test]
fn natural_spellings_are_read_and_written_as_the_dtd_has_them() {
    let mut document = read(item(
        "versionIdentifier='2' IsTopLevel='Yes' MakeBuy='Other' MakeBuyOther='Loaned'",
        "<SerialNumbers><SerialNumberIdentification proprietarySerialIdentifier='7'/>\
         </SerialNumbers>",
    ));
    assert!(rules(&document).contains(&"unknown-attribute"));
    let normative = item(
        "versionIdentifer='2' isTopLevel='Yes' makeBuy='Other' makeBuyOther='Loaned'",
        "<SerialNumbers><SerialNumberIdentification ProprietarySerialIdentifier='7'/>\
         </SerialNumbers>",
    );
    assert_same(&normative, &written(&mut document, Options::default()), "spellings");
}

#[test]
fn a_value_under_two_spellings_is_kept_twice() {
    for other in ["versionIdentifier", "VersionIdentifer"] {
        let mut document = read(item(&format!("{other}='3' versionIdentifer='2'"), ""));
        let output = written(&mut document, Options::default());
        assert_eq!(values(&output, "Item", "versionIdentifer"), ["2"]);
        assert!(values(&output, "AdditionalAttribute", "value").contains(&"3".into()));
    }
}

#[test]
fn part_numbers_as_identifiers_still_link_and_are_written_as_names() {
    let mut document = read(package(
        "<Items><Item itemIdentifier='100' itemUniqueIdentifier='100'><BillOfMaterial>\
         <BillOfMaterialItem billOfMaterialItemUniqueIdentifier='4 01'/></BillOfMaterial></Item>\
         <Item itemIdentifier='401' itemUniqueIdentifier='4 01'/></Items><Changes/>",
    ));
    assert_eq!(
        rules(&document),
        ["invalid-content", "invalid-value", "invalid-value", "invalid-value"]
    );
    let back = read(written(&mut document, Options::default()));
    assert_eq!(rules(&back), [""; 0]);
    let child = &back.package.products[0].bom[0].child;
    assert_eq!(Index::new(&back.package).target(child).unwrap().number, "401");
}

#[test]
fn a_supplier_row_may_share_the_identifier_of_its_part() {
    let supplier = "supplierPartIdentifier='S-1' supplierPartUniqueIdentifier='S1'";
    let mut document = read(package(&format!(
        "<ManufacturerParts><ManufacturerPart manufacturerPartIdentifier='1' manufacturerName='M'>\
         <ApprovedSupplierList><ApprovedSupplierListItem {supplier}/></ApprovedSupplierList>\
         </ManufacturerPart></ManufacturerParts>\
         <SupplierParts><SupplierPart {supplier} supplierName='S'/></SupplierParts>"
    )));
    assert_eq!(rules(&document), ["repeated-id"]);
    assert!(!document.validate().unwrap().has_errors());
    let back = read(written(&mut document, Options::default()));
    assert_eq!((rules(&back), back.package), (vec![], document.package));
}

#[test]
fn express_output_is_valid_and_says_the_same() {
    let mut options = Options::default();
    options.express = true;
    let text = crate::random_pdx::package(1);
    let output = written(&mut read(&text), options);
    assert_same(&text, &output, "express");
    assert_eq!(
        values(&output, "Item", "category").len(),
        values(&text, "Item", "itemIdentifier").len()
    );
    assert!(read(output).validate().unwrap().iter().all(|it| it.rule.group() != "dtd"));
}

#[test]
fn other_things_called_pdx_are_named() {
    let scratch = Scratch::new();
    scratch.write("index.pdx", "%PDX-1.0\n");
    scratch.cmconv(&["validate", "index.pdx"]).exits(2).says("Acrobat index");
    let mut zip = zip::ZipWriter::new(std::fs::File::create(scratch.path("ecu.pdx")).unwrap());
    zip.start_file("index.xml", zip::write::SimpleFileOptions::default()).unwrap();
    zip.finish().unwrap();
    scratch.cmconv(&["validate", "ecu.pdx"]).exits(2).says("automotive diagnostic");
    assert!(refusal("<html/>").contains("whose root is <html>"));
}

#[test]
#[ignore = "needs CMCONV_SAMPLES"]
fn the_agile_export_has_its_known_contents_and_one_warning() {
    let document = Document::read(sample("pdx/agile-9.3.3.xml"), &Options::default()).unwrap();
    let products = &document.package.products;
    let lines = || products.iter().flat_map(|it| &it.bom);
    assert_eq!((products.len(), lines().count()), (100, 108));
    assert_eq!(products.iter().filter(|it| it.sort().is_document()).count(), 9);
    assert_eq!(lines().map(|it| it.designators.len()).sum::<usize>(), 94);
    assert_eq!(lines().filter(|it| it.unit == "FT").count(), 9);
    assert_eq!(products.iter().map(|it| it.manufacturers.len()).sum::<usize>(), 120);
    assert_eq!(rules(&document), ["missing-attribute", "files-left-behind"]);
    assert_eq!(document.validate().unwrap().as_slice()[0].line, Some(5793));
}

#[test]
fn a_value_that_becomes_empty_is_read() {
    let attributes = "<AdditionalAttributes><AdditionalAttribute name='a' value='&nothing;'/>\
        <AdditionalAttribute name='b' value='2'/></AdditionalAttributes>";
    let doctype = "<!DOCTYPE ProductDataeXchangePackage [<!ENTITY nothing ''>\
        <!ATTLIST Attachment isFileIn (Yes|No) #IMPLIED>]>";
    let files = "<Attachments><Attachment universalResourceIdentifier='x' isFileIn=' '/>\
        <Attachment universalResourceIdentifier='y' isFileIn='No'/></Attachments>";
    let document = read(format!("{doctype}{}", item("", &format!("{attributes}{files}"))));
    let item = &document.package.products[0];
    let values: Vec<_> = item.attributes[0].values.iter().map(|it| it.value.as_str()).collect();
    assert_eq!(values, ["", "2"]);
    let flags: Vec<_> = item.attachments.iter().map(|it| it.included.as_str()).collect();
    assert_eq!(flags, ["", "No"]);
}
